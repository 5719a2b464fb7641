"""The files that hold hulls. A bare table could be anything, so it is fitted by `hull fit`."""

from legacy_inputs.format import Format

_READER, _HOME = "maskline.hull.loading:read_surface", "legacy_inputs.hulls"

FORMATS = (
    Format("hull", (".hull",), _READER, f"{_HOME}.hull_file:is_hull_file"),
    Format("mgf", (".mgf",), _READER, f"{_HOME}.veres:is_veres"),
    Format("ghs", (".gf", ".gf1"), _READER, f"{_HOME}.ghs:is_ghs"),
)
