"""Where a turning or sliding model first meets a fixed one, and likewise for a scene's links."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.collision.bodies import Bodies
from plotter.collision.checklist import Checklist
from plotter.collision.motion import Motion
from plotter.collision.scene import Pose, Scene
from plotter.collision.scene_search import Amounts, SceneSearch
from plotter.collision.search import Hit, Method, first_hit
from plotter.errors import MasklineError
from plotter.model import Model


@dataclass(frozen=True)
class Contact:
    """The first contact of a move.

    `kind` names the moving feature first: "edge-edge", "vertex-face" or "face-vertex". At the start
    it is "overlap", "inside", or "touch" for bodies that press or rub. The thesis's test may give
    "final pose". `surface` is what the edge sweeps: "plane", "cylinder", "cone", "hyperboloid" or,
    in a slide, "parallelogram". For a vertex it is "circle" or "line".

    In a scene, "near" is for its clearance, and "unproved" for bodies that run so close for so long
    that the proof was given up. Where several joints move, `amount` is that of the first.
    """

    amount: float  # from the start of the move, with its sign: degrees, or a length
    moving_part: str
    fixed_part: str
    point: tuple[float, float, float]
    kind: str
    surface: str | None
    moving_link: str | None = None  # in a scene, the links that the two parts belong to
    fixed_link: str | None = None


def first_contact(
    moving: Model,
    fixed: Model,
    origin: ArrayLike = (0, 0, 0),
    axis: ArrayLike = (0, 0, 1),
    degrees: float = 360,
    *,
    method: Method = "exact",
) -> float | None:
    """The angle, with the sign of `degrees`, at which a turning model first meets a fixed one.

    None means that the whole turn is clear. Touching counts, but a body may move away from a touch.
    Bodies that overlap, or lie one inside the other, meet at 0. `method="thesis"` tests only edges
    against edges and the final pose, as Eichner did, and so misses some collisions.
    """
    contact = turn_contact(moving, fixed, origin, axis, degrees, method=method)
    return None if contact is None else contact.amount


def turn_contact(
    moving: Model,
    fixed: Model,
    origin: ArrayLike = (0, 0, 0),
    axis: ArrayLike = (0, 0, 1),
    degrees: float = 360,
    *,
    method: Method = "exact",
) -> Contact | None:
    """`first_contact`, with the parts, the point and the kind of contact."""
    return _between_models(moving, fixed, Motion.turn(origin, axis, degrees), method)


def first_slide_contact(
    moving: Model, fixed: Model, direction: ArrayLike, distance: float, *, method: Method = "exact"
) -> float | None:
    """As `first_contact`, for a straight slide. The length of `direction` does not matter."""
    contact = slide_contact(moving, fixed, direction, distance, method=method)
    return None if contact is None else contact.amount


def slide_contact(
    moving: Model, fixed: Model, direction: ArrayLike, distance: float, *, method: Method = "exact"
) -> Contact | None:
    """`first_slide_contact`, with the parts, the point and the kind of contact."""
    return _between_models(moving, fixed, Motion.slide(direction, distance), method)


def joint_contact(
    scene: Scene, pose: Pose, joint: str, amount: float, method: Method = "exact"
) -> Contact | None:
    """The first contact of anything that a joint moves from `pose`. Limits are not looked at."""
    contact = move_contact(scene, pose, scene.with_followers({joint: amount}), method)
    return contact and replace(contact, amount=contact.amount * amount + 0.0)


def move_contact(
    scene: Scene, pose: Pose, amounts: Amounts, method: Method = "exact"
) -> Contact | None:
    """Likewise for joints that move in proportion. Its `amount` is the share that is done."""
    search = SceneSearch(scene, pose)
    hit = search.first_hit(amounts, method)
    return None if hit is None else _between_links(hit, search.checklist)


def contacts_at_the_start(scene: Scene, pose: Pose, amounts: Amounts) -> list[Contact]:
    """One for each two links that stop these joints at once, or that hold any joint both ways."""
    search = SceneSearch(scene, pose)
    return [_between_links(hit, search.checklist) for hit in search.hits_at_the_start(amounts)]


def _between_links(hit: Hit, checklist: Checklist) -> Contact:
    moving, fixed = (checklist.links[body] for body in hit.bodies)
    return replace(_named(hit, checklist.models), moving_link=moving, fixed_link=fixed)


def _between_models(moving: Model, fixed: Model, motion: Motion, method: Method) -> Contact | None:
    models = (moving, fixed)
    for model in models:
        if not isinstance(model, Model):
            raise MasklineError(f"each body must be a maskline.Model, not {type(model).__name__}")
    in_place = np.array([np.eye(4), np.eye(4)])
    hit = first_hit(Bodies.of(models), in_place, np.array([[0, 1]]), motion, method)
    return None if hit is None else _named(hit, models)


def _named(hit: Hit, models: Sequence[Model]) -> Contact:
    moving, fixed = (models[hit.bodies[i]].object_names[hit.objects[i]] for i in (0, 1))
    return Contact(hit.amount, moving, fixed, hit.point, hit.kind, hit.surface)
