"""The outdoor stage on which `render` shows a plant."""

import bpy

from ..glb import PlantFile
from .camera import add_camera, outline_points
from .film import set_up_film
from .ground import add_ground
from .props import add_treeline, add_turf
from .sky import add_sky


def build_stage(
    scene: bpy.types.Scene, plant: PlantFile, size: tuple[int, int] | None, samples: int
) -> None:
    """Sets the stage round a plant at the origin. Without a size, the frame suits its shape."""
    view = add_camera(scene, outline_points(plant), size)
    set_up_film(scene, view.size, samples)
    add_sky(scene)
    add_ground(scene, view)
    add_turf(scene, view)
    add_treeline(scene, view)
