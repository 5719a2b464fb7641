"""What holds of a model from every side: its welded vertices, facets, edges and creases."""

from plotter.topology.mesh import Mesh, edges_of, mesh_of, triangulate, weld

__all__ = ["Mesh", "edges_of", "mesh_of", "triangulate", "weld"]
