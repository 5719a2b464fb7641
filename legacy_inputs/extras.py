"""Libraries that the base installation leaves out."""

from importlib import import_module
from types import ModuleType

from legacy_inputs.source import Source
from plotter.errors import InputError


def from_extra(source: Source, module: str, extra: str, what: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise lacking_extra(source, extra, what) from None


def lacking_extra(source: Source, extra: str, what: str) -> InputError:
    cause = f"is {what}, which needs the extra {extra}: pip install 'maskline[{extra}]'"
    return source.error(None, cause)
