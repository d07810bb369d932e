"""The stage on which `render` shows a plant: a meadow, a studio, an HDRI or the artist's own."""

import math
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...document.floor import has_uneven_floor, needs_floor
from ...document.importing import place_plant
from ...document.live import grow, recipe_of, space_of
from ...document.scene_wind import wind_of
from ...engine.plant_file import Json, PlantFile, is_scene
from .backlit import studio_floor
from .camera import (
    Points,
    View,
    add_camera,
    add_close_up,
    add_scene_camera,
    focus_of,
    focus_on,
    units_a_metre,
)
from .camera_moves import add_path, add_push_in, add_turntable, swept
from .ground import add_floor, add_ground
from .landscape import add_landscape
from .light import add_light
from .macro import find_macro
from .render_settings import set_up_render, set_up_timeline
from .shot import SAMPLES, Shot, Timeline, Timing, plan_timeline
from .sky import USUAL_SUN, add_haze, add_white_room
from .stage_file import MARK, open_stage, timeline_of_stage

# An L-system that reaches further under the ground than this share of its size is lifted out.
_MOST_SUNK = 0.1


def _season_of(plant: PlantFile) -> list[str]:
    """The options that give the background trees the plant's day of the year."""
    species = plant.settings
    if "seasons" in species["animation"]["animate"]:
        return []
    return [f"--day={species['day']}", f"--set=season.hemisphere={species['season']['hemisphere']}"]


def _sheds(plant: PlantFile) -> bool:
    """Whether anything falls from it, or has fallen."""
    roles = [each.role for each in plant.prototypes]
    roles += [each.role for each in plant.animated_objects]
    return "litter" in roles or "fall" in plant.settings.get("animation", {}).get("animate", "")


def _add_surroundings(scene: bpy.types.Scene, view: View, plant: PlantFile, shot: Shot) -> None:
    ground = plant.settings["ground"]
    options = [f"--ground={ground}", *["--mown"] * _sheds(plant)]
    # The trees that shade the foreground are composed for the usual sun.
    if shot.light in (None, "afternoon") and not shot.sun:
        options.append(f"--sun={USUAL_SUN[0]},{USUAL_SUN[1]}")
    # A garden's hedge stays in leaf all year.
    season = [] if ground in ("soil", "woodland", "sand") else _season_of(plant)
    add_ground(scene, view, ground).location.z = add_landscape(scene, view, options, season)


def _turn_and_lift(root: bpy.types.Object, plant: PlantFile, shot: Shot) -> Points:
    """Turns the plant, and returns the points that it will cover."""
    root.rotation_euler.z = math.radians(shot.turn)
    points: Points = plant.points @ np.array(root.rotation_euler.to_matrix()).T
    depth = -points[:, 2].min()
    is_drawing = plant.settings.get("grammar", {}).get("text")
    if is_drawing and depth > _MOST_SUNK * np.ptp(points, axis=0).max():
        root.location.z = depth * units_a_metre(bpy.context.scene)
        points[:, 2] += depth
    return swept(points) if shot.camera == "turntable" else points


def _add_our_camera(
    root: bpy.types.Object,
    points: Points,
    plant: PlantFile,
    shot: Shot,
    size: tuple[int, int] | None,
) -> View:
    scene = bpy.context.scene
    close_up = find_macro(plant, shot.turn, size) if shot.camera == "macro" else shot.close_up
    if close_up:
        # In an artist's stage the plant stays at its mark, unless it must turn about that point.
        moves_plant = not shot.stage or shot.camera == "turntable"
        return add_close_up(scene, root, close_up, size, shot.lens, moves_plant=moves_plant)
    if is_scene(plant.settings):
        return add_scene_camera(scene, points, plant.settings["camera"], size, shot.lens)
    return add_camera(scene, np.maximum(points, (-np.inf, -np.inf, 0)), size, shot.lens)


def _build_our_stage(root: bpy.types.Object, points: Points, plant: PlantFile, shot: Shot) -> None:
    """Builds the stage round a plant at the origin. A scene brings its own ground."""
    scene, view = bpy.context.scene, _add_our_camera(root, points, plant, shot, shot.size)
    set_up_render(scene, view.size, shot.samples or SAMPLES)
    if plant.settings.get("view") == "diagram" and not shot.light:
        add_white_room(scene)
        return
    add_light(scene, shot, view.plant_size)
    level = points[:, 2].min() - 1e-3 * view.plant_size if is_scene(plant.settings) else 0
    if shot.light == "backlit-studio":
        add_floor(scene, studio_floor(view.plant_size)).location.z = level
    elif isinstance(shot.light, Path):
        floor = add_floor(scene, None)
        floor.location.z, floor.is_shadow_catcher = level, True
    elif is_scene(plant.settings):
        add_ground(scene, view).location.z = level
        for material in root.data.materials:
            add_haze(material)
    else:
        _add_surroundings(scene, view, plant, shot)


def _fit_into_artists_stage(
    root: bpy.types.Object, points: Points, plant: PlantFile, shot: Shot
) -> None:
    """It changes only what the shot names."""
    scene, render = bpy.context.scene, bpy.context.scene.render
    if shot.size:
        (render.resolution_x, render.resolution_y), render.resolution_percentage = shot.size, 100
    scene.cycles.samples = shot.samples or scene.cycles.samples
    bpy.context.view_layer.update()
    mark, unit = root.parent, units_a_metre(scene)
    to_world = mark.matrix_world if mark else Matrix()
    centre = to_world @ Vector((points.min(axis=0) + points.max(axis=0)) / 2 * unit)
    has_our_camera = not scene.camera or shot.close_up or shot.lens or shot.camera == "macro"
    if has_our_camera or shot.camera == "push-in":
        # A marker would cut to another camera.
        for marker in scene.timeline_markers:
            marker.camera = None
    if has_our_camera:
        _add_our_camera(root, points, plant, shot, (render.resolution_x, render.resolution_y))
        scene.camera.parent, centre = mark, to_world @ focus_of(scene.camera)
    elif shot.camera == "push-in":
        focus_on(scene.camera, centre)
    if shot.light:
        add_light(scene, shot, max(float(np.ptp(points, axis=0).max()), 0.3) * unit, centre)


def timing_of(settings: Json, frames: int | None = None) -> Timing | None:
    """None for a still plant. `frames` is the animation's length, once it has been grown."""
    animation = settings.get("animation", {})
    if not animation.get("animate"):
        return None
    start = animation.get("start_frame", -1)
    return Timing(frames or animation["frames"], animation["fps"], start if start >= 0 else None)


def open_empty() -> bpy.types.Scene:
    # Not `read_factory_settings`, which would turn off this add-on while it runs.
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


def timeline_of(plant: PlantFile, shot: Shot, stage: Timeline | None) -> Timeline:
    timing = timing_of(plant.settings, plant.animation.frames) if plant.animation else None
    return plan_timeline(shot, timing, stage)


def _shed_onto_stage(root: bpy.types.Object, plant: PlantFile) -> None:
    """Regenerates a plant that sheds, if the stage's ground is not level with its foot."""
    recipe = recipe_of(root)
    if _sheds(plant) and needs_floor(recipe) and has_uneven_floor(recipe, space_of(root, recipe)):
        grow(root, recipe, wait=True)


def build_studio(plant: PlantFile, shot: Shot) -> bpy.types.Scene:
    """Replaces Blender's open file with the plant on its stage."""
    scene = open_stage(shot.stage, is_trusted=shot.trusts_stage) if shot.stage else open_empty()
    timeline = timeline_of(plant, shot, timeline_of_stage(scene) if shot.stage else None)
    set_up_timeline(scene, timeline, is_ours=not shot.stage)
    has_own_wind = bool(wind_of(scene))
    root = place_plant(plant)
    # A wind that came with the plant turns with it, as what falls from it does.
    if not has_own_wind and (wind := wind_of(scene)):
        wind.parent = root
    root.parent = scene.objects.get(MARK)
    if shot.stage:
        _shed_onto_stage(root, plant)
    points = _turn_and_lift(root, plant, shot)
    (_fit_into_artists_stage if shot.stage else _build_our_stage)(root, points, plant, shot)
    scene.cycles.film_exposure *= 2**shot.exposure
    if shot.camera == "turntable":
        add_turntable(scene, root, timeline.frames)
    if shot.camera == "push-in":
        add_push_in(scene.camera, timeline.frames)
    has_path = (
        len(plant.settings.get("camera", {}).get("path", ())) > 1 and len(timeline.frames) > 1
    )
    if has_path and shot.camera == "still" and not shot.stage and not shot.close_up:
        add_path(scene.camera, plant.settings["camera"], timeline.frames)
    return scene
