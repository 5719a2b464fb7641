"""What the refresh display shows, and how it answers the keys and the light pen.

A `Viewer` turns events into frames, and needs no window: `open_window` joins it to one. An editor
is a subclass that gives its own `drawing`, binds its keys, and takes the pen.
"""

from maskline.viewer.camera import ViewerCamera
from maskline.viewer.model_viewer import ModelViewer
from maskline.viewer.picking import Pick
from maskline.viewer.rendering import Rendering
from maskline.viewer.viewer import Viewer, open_window

__all__ = ["ModelViewer", "Pick", "Rendering", "Viewer", "ViewerCamera", "open_window"]
