"""A small drawing that needs the same kernels as a large one. Run, it helps to compile them."""

from plotter import shapes
from plotter.base import sharing
from plotter.base.first_run import rehearsal
from plotter.ink.pen_order import order
from plotter.linework import pipeline
from plotter.linework.style import Style
from plotter.model import Model
from plotter.view import View


def small_model() -> Model:
    """With smooth outlines, edges, intersections, and a crowd of slivers, rounded as in a file."""
    fan = shapes.cylinder(0.2, 3, 200)
    whole = shapes.torus(13, 8) + shapes.box((0, 0, 0), (4, 1, 2)) + fan
    return whole.replace(vertices=whole.vertices.round(4))


if __name__ == "__main__":
    sharing.join()
    with rehearsal():
        order(pipeline.draw(small_model(), View.parallel(), Style(detail_mm=0.3), lambda _: 20.0))
