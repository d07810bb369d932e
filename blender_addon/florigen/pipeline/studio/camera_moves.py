"""Camera moves, as keyframes, so that a saved file holds them."""

import math
from collections.abc import Sequence

import bpy
import numpy as np
from mathutils import Vector

from ...compatibility import new_curve
from ...engine.plant_file import Json
from ...importer.keyframes import write_keys
from .camera import focus_of, units_a_metre

# The share of the way to the point in focus that a push-in travels.
_PUSH = 0.45
# The height in the picture that a push-in aims at, from 0 in the middle to 1 at the top.
_TOP = 0.85


def swept(points: np.ndarray) -> np.ndarray:
    """The points, with a sample of them at each twelfth of a turn about Z."""
    flat = (points[::12, :2] @ (1, 1j))[:, None] * np.exp(1j * np.arange(12) * math.tau / 12)
    heights = np.repeat(points[::12, 2], 12)
    return np.vstack((points, np.column_stack((flat.real.ravel(), flat.imag.ravel(), heights))))


def _add_keys(owner: bpy.types.ID, path: str, frames: Sequence[int], values: np.ndarray) -> None:
    """A linear curve for each column of the values."""
    for index, column in enumerate(values.reshape(len(frames), -1).T):
        animation = owner.animation_data_create()
        animation.action = animation.action or bpy.data.actions.new(owner.name)
        write_keys(new_curve(owner, path, index), np.array(frames, np.float32), column)


def add_turntable(scene: bpy.types.Scene, root: bpy.types.Object, frames: range) -> None:
    """One full turn over the frames, so that the film loops."""
    table = bpy.data.objects.new("Turntable", None)
    scene.collection.objects.link(table)
    table.parent, root.parent = root.parent, table
    # From before the first frame, whose shutter opens early.
    angles = np.outer((-math.tau / len(frames), math.tau), (0, 0, 1))
    _add_keys(table, "rotation_euler", (frames.start - 1, frames.stop), angles)


def add_path(camera: bpy.types.Object, settings: Json, frames: range) -> None:
    """A scene's `camera.path`, in straight lines at even times."""
    path = np.array(settings["path"], float)
    targets = np.broadcast_to(
        np.array(settings.get("targets") or settings["target"], float), path.shape
    )
    steps = np.linspace(0, len(path) - 1, len(frames))
    eyes, aims = (
        np.column_stack([np.interp(steps, range(len(path)), axis) for axis in each.T])
        for each in (path, targets)
    )
    turns = [Vector(each).to_track_quat("-Z", "Y").to_euler() for each in aims - eyes]
    unit = units_a_metre(bpy.context.scene)
    _add_keys(camera, "location", frames, unit * eyes)
    _add_keys(camera, "rotation_euler", frames, np.unwrap(turns, axis=0))
    _add_keys(camera.data, "dof.focus_distance", frames, unit * np.linalg.norm(aims - eyes, axis=1))


def _top_of_view(camera: bpy.types.Object) -> Vector:
    """The point at the focus distance that keeps its place in the picture during a push-in."""
    corner = max(camera.data.view_frame(scene=bpy.context.scene), key=lambda each: each.y)
    rise = _TOP * corner.y / -corner.z * camera.data.dof.focus_distance
    return focus_of(camera) + camera.matrix_basis.to_quaternion() @ Vector((0, rise, 0))


def add_push_in(camera: bpy.types.Object, frames: range) -> None:
    """It eases in and out, keeps its focus, and rises so that the plant's top stays in view."""
    shares = np.linspace(0, 1, len(frames), dtype=np.float32)
    # The move takes the place of any that the artist's camera has.
    camera.animation_data_clear()
    camera.data.animation_data_clear()
    eased = _PUSH * shares**2 * (3 - 2 * shares)
    start, lens = Vector(camera.location), camera.data.dof
    places = np.array(start) + np.outer(eased, _top_of_view(camera) - start)
    _add_keys(camera, "location", frames, places)
    _add_keys(camera.data, "dof.focus_distance", frames, lens.focus_distance * (1 - eased))
