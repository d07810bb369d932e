"""Alembic, through Blender's exporter."""

from pathlib import Path

import bpy

from ..errors import FlorigenError
from ..plant_file import PlantFile
from ..roots import place_plant
from ..stage import open_empty
from ..stage.film import set_rate


def write_alembic(plant: PlantFile, path: Path) -> None:
    if not bpy.app.build_options.alembic:
        raise FlorigenError("this Blender was built without Alembic")
    scene, animation = open_empty(), plant.animation
    if animation:
        set_rate(scene, animation.fps)
    place_plant(plant)
    bpy.ops.wm.alembic_export(
        filepath=str(path),
        start=1,
        end=animation.frames if animation else 1,
        face_sets=True,
        orcos=False,
        export_custom_properties=False,
        init_scene_frame_range=False,
        as_background_job=False,
    )
