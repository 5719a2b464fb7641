"""Robot moves, checked for collisions in one step (Eichner 1986). See docs/robots.md."""

from maskline.lazy import loader

# Loaded on first use, so that reading a program does not wait for the drawing engine.
_HOMES = {
    "Contact": ".contacts",
    "Move": "legacy_inputs.robots.moves",
    "MoveRefused": ".steps",
    "Program": ".program",
    "Scene": "plotter.collision.scene",
    "draw_move": ".pictures",
    "first_contact": ".contacts",
    "first_slide_contact": ".contacts",
    "load_scene": ".scenes",
    "send": ".sending",
    "slide_contact": ".contacts",
    "turn_contact": ".contacts",
}
__getattr__ = loader(__name__, _HOMES)
__all__ = list(_HOMES)
