"""Aircraft surfaces, after Cozzolongo 1982."""
