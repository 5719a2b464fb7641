"""What slicers keep in a 3MF file beside the standard: names, and volumes that are no parts."""

import html
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from legacy_inputs.source import Source

NEGATIVE = "negative volume"
HELPERS = {  # by the word of Bambu Studio and Orca, of PrusaSlicer, and of Cura
    **dict.fromkeys(("modifier_part", "ParameterModifier"), "modifier"),
    **dict.fromkeys(("cura:infill_mesh", "cura:cutting_mesh"), "modifier"),
    **dict.fromkeys(("negative_part", "NegativeVolume"), NEGATIVE),
    **dict.fromkeys(("support_blocker", "SupportBlocker"), "support blocker"),
    **dict.fromkeys(("support_enforcer", "SupportEnforcer"), "support enforcer"),
    "cura:anti_overhang_mesh": "support blocker",
    "cura:support_mesh": "support",
}
_FILES = ("metadata/model_settings.config", "metadata/slic3r_pe_model.config")


@dataclass
class Volume:
    name: str = ""
    helper: str | None = None  # what it is, if it is no part
    triangles: range = range(0)  # of its object's, if it has no mesh of its own


@dataclass
class SlicerObject:
    name: str = ""
    components: dict[str, Volume] = field(default_factory=dict)  # by their objects' ids
    volumes: list[Volume] = field(default_factory=list)


def slicer_objects(members: Mapping[str, bytes]) -> dict[str, SlicerObject]:
    """By id. The tags are picked out one by one, since slicers' XML is often ill-formed."""
    objects: dict[str, SlicerObject] = {}
    owner, volume = SlicerObject(), None
    for tag, values in _tags(b"".join(members.get(name, b"") for name in _FILES)):
        key, value = values.get("key"), values.get("value", "")
        if tag == "object":
            owner, volume = objects.setdefault(values.get("id", ""), SlicerObject()), None
        elif tag == "/object":
            owner, volume = SlicerObject(), None
        elif tag == "part":
            volume = Volume(helper=HELPERS.get(values.get("subtype", "")))
            owner.components[values.get("id", "")] = volume
        elif tag == "volume":
            first, last = (values.get(end, "")[:15] for end in ("firstid", "lastid"))
            volume = Volume()
            if first.isdecimal() and last.isdecimal():
                volume.triangles = range(int(first), int(last) + 1)
                owner.volumes.append(volume)
        elif key == "name":
            (volume or owner).name = value
        elif volume and key == "volume_type":
            volume.helper = HELPERS.get(value)
        elif volume and key == "modifier" and value == "1":
            volume.helper = volume.helper or "modifier"
    return objects


def _tags(content: bytes) -> Iterator[tuple[str, dict[str, str]]]:
    for tag, rest in re.findall(r"<(/?\w+)([^<]*)", Source("", content).text):
        pairs = re.findall(r"""\s(\w+)=(["'])(.*?)\2""", rest[:4000])
        yield tag, {key: html.unescape(value) for key, _, value in pairs}
