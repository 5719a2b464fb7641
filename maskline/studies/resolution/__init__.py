"""What the integer world does to a drawing, measured against the exact engine."""
