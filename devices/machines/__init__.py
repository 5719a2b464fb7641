"""The models of plotter: what each can do, where a sheet lies on it, and the language it speaks."""

from devices.machines.catalogue import find_profile
from devices.machines.profile import Profile

__all__ = ["Profile", "find_profile"]
