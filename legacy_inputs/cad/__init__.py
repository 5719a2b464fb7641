"""STEP and IGES, which Open CASCADE cuts into triangles. Models are in millimetres."""
