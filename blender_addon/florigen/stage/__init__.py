"""The outdoor stage on which `render` shows a plant."""

import bpy

from ..glb import PlantFile
from .camera import add_camera, outline_points
from .film import set_up_film
from .ground import add_ground
from .landscape import add_meadow, add_trees
from .sky import add_sky, add_white_room


def build_stage(
    scene: bpy.types.Scene, plant: PlantFile, size: tuple[int, int] | None, samples: int
) -> None:
    """Sets the stage round a plant at the origin. Without a size, the frame suits its shape."""
    view = add_camera(scene, outline_points(plant), size)
    set_up_film(scene, view.size, samples)
    if plant.species["view"] == "diagram":
        add_white_room(scene)
        return
    add_sky(scene)
    add_ground(scene, view)
    add_meadow(scene, view)
    add_trees(scene, view)
