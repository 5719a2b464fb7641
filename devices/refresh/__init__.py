"""The VT11 vector refresh display.

Drawing ─ compiler ─▶ DisplayFile ─ processor ─▶ Trace ─ tube ─▶ image ─ window
"""

from devices.refresh.compiler import write_vt11

__all__ = ["write_vt11"]
