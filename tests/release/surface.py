"""Describes the public surface as plain data. `record.py` stores what a release says of itself."""

import dataclasses
import enum
import inspect
import re
from importlib import import_module

import click

PACKAGES = ("maskline", "maskline.hull", "maskline.robot", "fixedpoint")
# Of these classes the manual promises only some members, and of some not the constructor.
DOCUMENTED = {
    "maskline.hull.Hull": "curvatures faired hydrostatics intersection misses model moved outliers "
    "save sections",
    "maskline.robot.Scene": "joints model placements start",
    "maskline.robot.Contact": "amount fixed_part kind moving_part point surface",
    "maskline.robot.MoveRefused": "",
    "maskline.robot.Program": "__init__ add change check delete insert load pose replay save",
    "maskline.robot.Move": "__init__ by joint to",
}
OPAQUE = "<object>"


def commands(command=None, path="maskline"):
    """Every command, by the words that call it."""
    command = command or import_module("maskline.cli").maskline
    found = {path: command}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def arguments_of(command):
    return [param for param in command.params if isinstance(param, click.Argument)]


def options_of(command):
    """By each of their flags."""
    options = [param for param in command.params if isinstance(param, click.Option)]
    return {flag: option for option in options for flag in option.opts + option.secondary_opts}


def describe_parameter(parameter):
    facts = {
        "nargs": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "required": parameter.required,
        "multiple": parameter.multiple,
        "choices": [str(choice) for choice in getattr(parameter.type, "choices", ())],
        "default": _default(parameter),
        "envvar": parameter.envvar,
    }
    return {key: value for key, value in facts.items() if value or key == "nargs"}


def _default(parameter):
    """As text, whether it is declared or is applied later and only stated in the help."""
    value = parameter.to_info_dict()["default"]
    if value is None or value is False or value == ():
        stated = re.search(r"\[default: ([^\s\]]+)\]", getattr(parameter, "help", None) or "")
        value = stated and stated[1]
    if value is None:
        return None
    words = value if isinstance(value, tuple | list) else [value]
    return " ".join(_number_or_word(word) for word in words)


def _number_or_word(word):
    try:
        return f"{float(word):.12g}"
    except (TypeError, ValueError):
        return str(word)


def signature(function):
    """A line for each parameter: its name, its kind and any default."""
    return [
        [p.name, p.kind.name] + ([] if p.default is p.empty else [_literal(p.default)])
        for p in inspect.signature(function).parameters.values()
    ]


def _literal(value):
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))})"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.12g}"
    return repr(value) if isinstance(value, str | bool | None) else OPAQUE


def members(cls):
    """Its public methods and fields, with the operators and constructor that it defines."""
    if issubclass(cls, enum.Enum):
        return set(cls.__members__)
    ours = [base for base in cls.__mro__ if base.__module__ not in ("builtins", "typing", "abc")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    for base in ours:
        if inspect.isfunction(vars(base).get("__init__")) and not dataclasses.is_dataclass(base):
            names |= set(re.findall(r"self\.(\w+)", inspect.getsource(base.__init__)))
    operators = r"__(init|len|iter|int|float|neg|abs|r?(add|sub|mul|truediv|floordiv|[lr]shift))__"
    return {name for name in names if name[0] != "_" or re.fullmatch(operators, name)}


def api():
    """Every public name, with its signature, or None for what is not called."""
    found = {}
    for package in PACKAGES:
        module = import_module(package)
        for name in module.__all__:
            thing, path = getattr(module, name), f"{package}.{name}"
            found[path] = signature(thing) if inspect.isfunction(thing) else None
            for member in sorted(members(thing)) if inspect.isclass(thing) else ():
                value = getattr(thing, member, None)
                is_called = inspect.isfunction(value) or inspect.ismethod(value)
                is_operator = member.startswith("__") and member != "__init__"
                found[f"{path}.{member}"] = (
                    signature(value) if is_called and not is_operator else None
                )
    return found


def is_promised(path):
    owner, _, member = path.rpartition(".")
    return owner not in DOCUMENTED or member in DOCUMENTED[owner].split()
