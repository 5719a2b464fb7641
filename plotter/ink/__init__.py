"""Flat strokes: nearness, clipping, chaining, tidying and pen order."""
