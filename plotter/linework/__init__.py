"""Which lines a drawing has: its style, the sources of lines, layers and pens."""
