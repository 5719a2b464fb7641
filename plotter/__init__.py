"""Geometry: models, views, the hidden-line engines, drawings and surfaces."""
