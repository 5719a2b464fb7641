"""A window on today's desktop, in which the tube is shown. Only this file knows pygame."""

import os
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from PIL import Image

from devices.refresh.events import (
    Event,
    Key,
    Place,
    PointerMove,
    Press,
    Release,
    Wheel,
    WindowClosed,
)
from plotter.errors import MasklineError

FRAMES_PER_SECOND = 60
_UNSEEN_DRIVERS = ("dummy", "offscreen")  # what SDL falls back on when it finds no screen
_BUTTONS = (1, 2, 3)  # the higher ones are the wheel again


class Window:
    """Use it in a `with` block. It can be resized; the picture keeps its shape and addresses."""

    def __init__(self, title: str, size: tuple[int, int], way_out: str = "") -> None:
        """`way_out` ends the message for a machine that has no screen, or no pygame."""
        self._pygame = pygame = _import_pygame(way_out)
        self._size = size
        self._pointer: Place = (size[0] / 2, size[1] / 2)
        self._shown: Image.Image | None = None
        if sys.platform == "linux" and "WAYLAND_DISPLAY" not in os.environ:
            os.environ.setdefault("SDL_VIDEODRIVER", "x11")  # trying Wayland in vain is noisy
        try:
            pygame.display.init()
            driver = pygame.display.get_driver()
            if driver in _UNSEEN_DRIVERS and os.environ.get("SDL_VIDEODRIVER") != driver:
                raise pygame.error(driver)
            pygame.display.set_caption("".join(filter(str.isprintable, title)))
            pygame.display.set_mode(self._size_on_desktop(), pygame.RESIZABLE)
        except pygame.error:
            pygame.display.quit()
            advice = "set DISPLAY (over ssh, use ssh -X)" + (way_out and f", or {way_out}")
            raise MasklineError(f"there is no screen to open a window on: {advice}") from None
        pygame.key.set_repeat(300, 40)
        self._clock = pygame.time.Clock()

    def __enter__(self) -> "Window":
        return self

    def __exit__(self, *_: object) -> None:
        self._pygame.display.quit()

    def wait_for_frame(self) -> float:
        """Sleep until the next frame is due, and give the seconds since the last."""
        return self._clock.tick(FRAMES_PER_SECOND) / 1000

    def show(self, image: Image.Image) -> None:
        if image is self._shown:
            return
        pygame, self._shown = self._pygame, image
        surface = pygame.image.frombuffer(image.tobytes(), image.size, image.mode)
        if palette := image.getpalette():
            surface.set_palette(list(zip(palette[::3], palette[1::3], palette[2::3], strict=True)))
        screen, area = pygame.display.get_surface(), self._area()
        if area.size != screen.get_size():
            screen.fill("black")
        if area.size != image.size:
            surface = pygame.transform.smoothscale(surface.convert(32), area.size)
        screen.blit(surface, area)
        pygame.display.flip()

    def events(self) -> Iterator[Event]:
        pygame = self._pygame
        for event in pygame.event.get():
            if hasattr(event, "pos"):
                self._pointer = self._address(event.pos)
            if event.type == pygame.QUIT:
                yield WindowClosed()
            elif event.type == pygame.KEYDOWN:
                yield Key(self._name(event))
            elif event.type == pygame.MOUSEBUTTONDOWN and event.button in _BUTTONS:
                shifted = pygame.key.get_mods() & pygame.KMOD_SHIFT
                yield Press(self._pointer, event.button == 1 and not shifted)
            elif event.type == pygame.MOUSEBUTTONUP and event.button in _BUTTONS:
                yield Release(self._pointer)
            elif event.type == pygame.MOUSEMOTION:
                yield PointerMove(self._pointer)
            elif event.type == pygame.MOUSEWHEEL:
                yield Wheel(self._pointer, getattr(event, "precise_y", event.y))
            elif event.type in (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED):
                self._shown = None

    def _name(self, event: Any) -> str:
        typed = getattr(event, "unicode", "")
        if typed.strip() and typed.isprintable():
            return typed
        controlled = getattr(event, "mod", 0) & self._pygame.KMOD_CTRL
        return ("ctrl-" if controlled else "") + self._pygame.key.name(event.key)

    def _size_on_desktop(self) -> tuple[int, int]:
        if self._pygame.display.get_driver() in _UNSEEN_DRIVERS:
            return self._size
        shrink = min(1.0, 0.9 * self._pygame.display.get_desktop_sizes()[0][1] / self._size[1])
        return round(self._size[0] * shrink), round(self._size[1] * shrink)

    def _area(self) -> Any:
        """The part of the window that the picture takes."""
        return self._pygame.Rect((0, 0), self._size).fit(
            self._pygame.display.get_surface().get_rect()
        )

    def _address(self, pixel: tuple[int, int]) -> Place:
        area = self._area()
        scale = self._size[0] / max(area.width, 1)
        return (pixel[0] + 0.5 - area.left) * scale, (area.bottom - pixel[1] - 0.5) * scale


def _import_pygame(way_out: str) -> ModuleType:
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    try:
        import pygame
    except ImportError:
        advice = "pip install 'maskline[display]'" + (way_out and f", or {way_out}")
        raise MasklineError(f"a window needs pygame-ce: {advice}") from None
    return pygame
