"""A camera at eye level, as near as it can be with the whole plant in the frame."""

import math
from dataclasses import dataclass

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...engine.plant_file import Json
from .shot import CloseUp, Lens

Points = np.typing.NDArray[np.float64]

EYE_HEIGHT = 1.65
# Focal lengths in mm: for a tree and a herb, and in a close-up for a trunk and a flower.
WIDE_LENS, LONG_LENS = 40.0, 85.0
CLOSE_LENS, MACRO_LENS = 70.0, 135.0
SENSOR = 36.0
FILL = 0.93  # the share of the frame that the plant and the ground before it take
_MOST_DROP = 0.9  # how far a close-up's camera may be below its target, as a share of that height
_PORTRAIT, _LANDSCAPE = (1080, 1350), (1600, 1080)


@dataclass(frozen=True)
class View:
    """The camera stands at (x, -distance, height), and looks along +Y."""

    size: tuple[int, int]
    x: float
    distance: float
    height: float
    half_width: float  # the tangent of half the field of view
    plant_size: float


def _aim(points: Points, eye: Points, half_width: float, half_height: float) -> tuple[float, bool]:
    """The pitch that frames the points, and whether they then fit."""
    x, y, z = (points - eye).T
    if y.min() <= 0:
        return 0.0, False
    elevations = np.arctan2(z, y)
    # The foot needs some ground below it.
    lowest = elevations.min() - 0.12 * math.atan(half_height)
    slack = 2 * math.atan(FILL * half_height) - (elevations.max() - lowest)
    # Above a wide plant, sky makes a better picture than a field of turf below it.
    pitch = (lowest + elevations.max()) / 2 + 0.3 * max(slack, 0)
    depth = y * math.cos(pitch) + z * math.sin(pitch)
    fits_tall = slack >= 0
    return pitch, bool(fits_tall and (np.abs(x) <= FILL * half_width * depth).all())


def units_a_metre(scene: bpy.types.Scene) -> float:
    return float(1 / scene.unit_settings.scale_length)


def _place_camera(
    scene: bpy.types.Scene, eye: Vector, pitch: float, lens: float, focus: float, f_stop: float
) -> None:
    """Takes metres. Cycles takes the aperture to be in metres too, whatever the scene's unit."""
    unit = units_a_metre(scene)
    eye, focus, f_stop = eye * unit, focus * unit, f_stop / unit
    camera = bpy.data.cameras.new("Camera")
    camera.lens, camera.sensor_width = lens, SENSOR
    camera.clip_start, camera.clip_end = focus / 1000, max(1e5 * unit, 10 * focus)
    camera.dof.use_dof = True
    camera.dof.focus_distance = focus
    camera.dof.aperture_fstop = f_stop
    scene.camera = bpy.data.objects.new("Camera", camera)
    scene.camera.location = eye
    scene.camera.rotation_euler = (math.pi / 2 + pitch, 0, 0)
    scene.collection.objects.link(scene.camera)


def _stop_of(given: Lens | None, usual: float) -> float:
    return given.f_stop if given and given.f_stop else usual


def focus_of(camera: bpy.types.Object) -> Vector:
    """The point that is sharp, in the space of the camera's parent."""
    return camera.matrix_basis @ Vector((0, 0, -camera.data.dof.focus_distance))


def focus_on(camera: bpy.types.Object, point: Vector) -> None:
    camera.data.dof.focus_distance = (camera.matrix_world.translation - point).length


def add_camera(
    scene: bpy.types.Scene, points: Points, size: tuple[int, int] | None, given: Lens | None = None
) -> View:
    if not np.ptp(points, axis=0).any():
        points = np.array([[0, 0, 0], [0, 0, 0.3]])  # nothing has grown: show the ground
    width, depth, tallness = np.ptp(points, axis=0)
    size = size or (_PORTRAIT if tallness > width else _LANDSCAPE)
    plant_size = float(np.ptp(points, axis=0).max())
    lens = float(np.interp(plant_size, (1.8, 3.5), (LONG_LENS, WIDE_LENS)))
    # A photographer kneels for a small plant, and stands over one that creeps.
    height = min(EYE_HEIGHT, 0.55 * plant_size)
    if 0 < tallness < 0.25 * min(width, depth):
        lens, height = WIDE_LENS, min(EYE_HEIGHT, plant_size)
    lens = given.millimetres if given else lens
    half_width, half_height = (SENSOR / 2 / lens * side / max(size) for side in size)
    x = float(points[:, 0].min() + width / 2)

    near, far = 0.0, 4 * plant_size / min(half_width, half_height)
    for _ in range(20):
        middle = (near + far) / 2
        _, fits = _aim(points, np.array([x, -middle, height]), half_width, half_height)
        near, far = (near, middle) if fits else (middle, far)
    pitch, _ = _aim(points, np.array([x, -far, height]), half_width, half_height)

    focus = far / math.cos(pitch)
    # Wide open for a herb, which would otherwise be lost in the turf behind it.
    f_stop = max(1.8, (1.3 * plant_size + 2 * depth) / plant_size**2) if lens > WIDE_LENS else 4.0
    _place_camera(scene, Vector((x, -far, height)), pitch, lens, focus, _stop_of(given, f_stop))
    return View(size, x, far, height, half_width, plant_size)


def add_scene_camera(
    scene: bpy.types.Scene,
    points: Points,
    camera: Json,
    size: tuple[int, int] | None,
    given: Lens | None = None,
) -> View:
    """Places the camera where a scene file says, or else above the whole scene."""
    size = size or _LANDSCAPE
    extent = max(float(np.ptp(points, axis=0).max()), 0.3)
    lens = given.millimetres if given else camera["lens"]
    half_width = SENSOR / 2 / lens * size[0] / max(size)
    eye = Vector((camera.get("path") or [camera["position"]])[0])
    target = Vector((camera.get("targets") or [camera["target"]])[0])
    if eye == target:
        target = Vector((points.min(axis=0) + points.max(axis=0)) / 2)
        eye = target + Vector((0, -0.88, 0.47)) * extent * (0.45 + 0.5 / half_width)
    _place_camera(scene, eye, 0, lens, (target - eye).length, _stop_of(given, camera["f_stop"]))
    scene.camera.rotation_euler = (target - eye).to_track_quat("-Z", "Y").to_euler()
    return View(size, eye.x, extent / 10, eye.z, half_width, extent)


def add_close_up(
    scene: bpy.types.Scene,
    root: bpy.types.Object,
    close_up: CloseUp,
    size: tuple[int, int] | None,
    given: Lens | None = None,
    *,
    moves_plant: bool = True,
) -> View:
    """Focuses on what is seen at the point. It may move the plant to put that over the origin."""
    size, unit = size or _LANDSCAPE, units_a_metre(scene)
    point = root.rotation_euler.to_matrix() @ Vector((close_up.x, close_up.y, close_up.z))
    if moves_plant:
        root.location.xy = -point.xy * unit
    point += root.location / unit
    is_macro = close_up.width < 0.33
    lens = MACRO_LENS if is_macro else CLOSE_LENS
    lens = given.millimetres if given else lens
    half_width = SENSOR / 2 / lens * size[0] / max(size)
    distance, pitch = close_up.width / 2 / half_width, -math.radians(close_up.elevation)
    # Under the ground the picture would be black.
    pitch = min(pitch, math.asin(np.clip(_MOST_DROP * point.z / distance, 0, 1)))
    ahead = Vector((0, math.cos(pitch), math.sin(pitch)))
    eye = point - distance * ahead
    near = max(distance - 0.6 * close_up.width, 0.5 * distance)
    depsgraph = bpy.context.evaluated_depsgraph_get()
    to_world = (root.parent.matrix_world if root.parent else Matrix()) @ Matrix.Scale(unit, 4)
    start, end = to_world @ (eye + near * ahead), to_world @ point
    is_hit, hit, *_ = scene.ray_cast(depsgraph, start, end - start, distance=(end - start).length)
    focus = (to_world.inverted_safe() @ hit - eye).length if is_hit else distance
    f_stop = max(5.6, (2.2 if is_macro else 3.2) / close_up.width)
    _place_camera(scene, eye, pitch, lens, focus, _stop_of(given, f_stop))
    height = min(max(eye.z, 0.1), EYE_HEIGHT) / 2
    return View(size, 0, -eye.y, height, 1.5 * half_width, max(0.6 * close_up.width, 0.8))
