"""Robots and their work: scenes in our own text format, URDF, and programs of moves."""
