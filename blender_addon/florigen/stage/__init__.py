"""The outdoor stage on which `render` shows a plant."""

import math

import bpy
import numpy as np

from ..plant_file import PlantFile
from .camera import add_camera, add_close_up, outline_points
from .film import set_up_film
from .ground import add_ground
from .landscape import LAWN_DEPTH, add_hedge, add_meadow, add_trees
from .shot import Shot
from .sky import add_sky, add_white_room, move_sun
from .soil import SOIL_DEPTH, add_soil, bed_radius

# A drawing that goes further under the ground than this share of its size is lifted out of it.
_MOST_SUNK = 0.1


def _season_of(plant: PlantFile) -> list[str]:
    """Options that give the trees behind the plant its day."""
    species = plant.species
    if "seasons" in species["animation"]["animate"]:
        return []
    return [f"--day={species['day']}", f"--set=season.hemisphere={species['season']['hemisphere']}"]


def build_stage(
    scene: bpy.types.Scene, root: bpy.types.Object, plant: PlantFile, shot: Shot
) -> None:
    """Sets the stage round a plant at the origin."""
    root.rotation_euler.z = math.radians(shot.turn)
    points = outline_points(plant) @ np.array(root.rotation_euler.to_matrix()).T
    depth = -points[:, 2].min()
    if plant.species["grammar"]["text"] and depth > _MOST_SUNK * np.ptp(points, axis=0).max():
        root.location.z = depth
        points[:, 2] += depth
    points[:, 2] = np.maximum(points[:, 2], 0)
    if shot.close_up:
        view = add_close_up(scene, root, shot.close_up, shot.size)
    else:
        view = add_camera(scene, points, shot.size)
    set_up_film(scene, view.size, shot.samples)
    if plant.species["view"] == "diagram":
        add_white_room(scene)
    else:
        add_sky(scene)
        ground = plant.species["ground"]
        # A meadow would hide what falls into it.
        pieces = [*plant.prototypes, *(plant.animation.crowds if plant.animation else ())]
        has_litter = any(each.name.startswith("litter") for each in pieces)
        if ground == "meadow" and (has_litter or "fall" in plant.species["animation"]["animate"]):
            ground = "lawn"
        floor = add_ground(scene, view, is_water=ground == "water")
        floor.location.z = {"lawn": -LAWN_DEPTH, "soil": -SOIL_DEPTH}.get(ground, 0)
        if ground == "soil":
            add_soil(scene, view)
            add_meadow(scene, view, is_mown=False, clearing=bed_radius(view))
            add_hedge(scene, view, bed_radius(view))
        else:
            if ground != "water":
                add_meadow(scene, view, is_mown=ground == "lawn")
            add_trees(scene, view, _season_of(plant))
        move_sun(scene, shot.sun)
    scene.cycles.film_exposure *= 2**shot.exposure
