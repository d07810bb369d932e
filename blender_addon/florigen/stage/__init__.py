"""The outdoor stage on which `render` shows a plant."""

import math

import bpy
import numpy as np

from ..outline import outline_points
from ..plant_file import PlantFile, is_scene
from .camera import View, add_camera, add_close_up, add_scene_camera
from .film import set_up_film
from .ground import add_ground
from .landscape import LAWN_DEPTH, add_hedge, add_meadow, add_trees
from .shot import Shot
from .sky import add_haze, add_sky, add_white_room, move_sun
from .soil import SOIL_DEPTH, add_soil, bed_radius

# A drawing that goes further under the ground than this share of its size is lifted out of it.
_MOST_SUNK = 0.1


def _season_of(plant: PlantFile) -> list[str]:
    """Options that give the trees behind the plant its day."""
    species = plant.recipe
    if "seasons" in species["animation"]["animate"]:
        return []
    return [f"--day={species['day']}", f"--set=season.hemisphere={species['season']['hemisphere']}"]


def _add_surroundings(scene: bpy.types.Scene, view: View, plant: PlantFile) -> None:
    ground = plant.recipe["ground"]
    # A meadow would hide what falls into it.
    pieces = [*plant.prototypes, *(plant.animation.crowds if plant.animation else ())]
    has_litter = any(each.name.startswith("litter") for each in pieces)
    if ground == "meadow" and (has_litter or "fall" in plant.recipe["animation"]["animate"]):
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


def build_stage(
    scene: bpy.types.Scene, root: bpy.types.Object, plant: PlantFile, shot: Shot
) -> None:
    """Sets the stage round a plant at the origin. A scene brings its own ground."""
    recipe = plant.recipe
    root.rotation_euler.z = math.radians(shot.turn)
    points = outline_points(plant) @ np.array(root.rotation_euler.to_matrix()).T
    depth = -points[:, 2].min()
    if recipe.get("grammar", {}).get("text") and depth > _MOST_SUNK * np.ptp(points, axis=0).max():
        root.location.z = depth
        points[:, 2] += depth
    if shot.close_up:
        view = add_close_up(scene, root, shot.close_up, shot.size)
    elif is_scene(recipe):
        view = add_scene_camera(scene, points, recipe["camera"], shot.size)
    else:
        view = add_camera(scene, np.maximum(points, (-np.inf, -np.inf, 0)), shot.size)
    set_up_film(scene, view.size, shot.samples)
    if recipe.get("view") == "diagram":
        add_white_room(scene)
    else:
        add_sky(scene)
        if is_scene(recipe):
            add_ground(scene, view, is_water=False).location.z = -depth - 1e-3 * view.plant_size
            for material in root.data.materials:
                add_haze(material)
        else:
            _add_surroundings(scene, view, plant)
        move_sun(scene, shot.sun)
    scene.cycles.film_exposure *= 2**shot.exposure
