"""Robot moves, checked for collisions in one step (Eichner 1986). See docs/robots.md."""

from pkgutil import resolve_name
from typing import Any

# Loaded on first use, so that reading a program does not wait for the drawing engine.
_HOMES = {
    "Contact": "maskline.robot.contacts",
    "Move": "legacy_inputs.robots.moves",
    "MoveRefused": "maskline.robot.steps",
    "Program": "maskline.robot.program",
    "Scene": "plotter.collision.scene",
    "draw_move": "maskline.robot.pictures",
    "first_contact": "maskline.robot.contacts",
    "first_slide_contact": "maskline.robot.contacts",
    "load_scene": "maskline.robot.scenes",
    "send": "maskline.robot.sending",
    "slide_contact": "maskline.robot.contacts",
    "turn_contact": "maskline.robot.contacts",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'maskline.robot' has no attribute {name!r}")
    return resolve_name(f"{_HOMES[name]}:{name}")
