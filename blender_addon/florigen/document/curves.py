"""Reads curves and Grease Pencil strokes as lines of points, for the generator to grow wood on."""

from collections.abc import Iterator
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from ..errors import InputError
from .obj_export import world_matrix

# A row for each point: x, y, z and radius.
Line = NDArray[np.float64]

CURVE_TYPES = ("CURVE", "CURVES", "GREASEPENCIL", "GPENCIL")
_MOST_POINTS = 64  # of one limb


def _splines_of(source: bpy.types.Object) -> Iterator[Line]:
    """Blender evaluates a copy without its bevel, whose mesh is then the bare lines."""
    curve = source.data.copy()
    bare = bpy.data.objects.new(curve.name, curve)
    try:
        curve.dimensions, curve.bevel_object, curve.bevel_depth, curve.extrude = "3D", None, 0, 0
        mesh = bare.to_mesh()
        places = np.array([each.co for each in mesh.vertices]).reshape(-1, 3)
        edges = (each.vertices for each in mesh.edges)
        joined = {start for start, end in edges if end == start + 1}
    finally:
        bpy.data.batch_remove([bare, curve])
    lines = np.split(places, [place + 1 for place in range(len(places) - 1) if place not in joined])
    lines = [each for each in lines if len(each) > 1]
    splines = [each.bezier_points or each.points for each in source.data.splines]
    for line, points in zip(lines, (each for each in splines if len(each) > 1), strict=False):
        radii = [each.radius * source.data.bevel_depth for each in points]
        along = np.linspace(0, len(radii) - 1, len(line))
        yield np.column_stack([line, np.interp(along, range(len(radii)), radii)])


def _strokes_of(source: bpy.types.Object) -> Iterator[Line]:
    for layer in (each for each in source.data.layers if not each.hide):
        # Blender 4.2 has the older Grease Pencil.
        if source.type == "GPENCIL":
            for stroke in layer.active_frame.strokes if layer.active_frame else ():
                yield np.array([(*layer.matrix_layer @ each.co, 0) for each in stroke.points])
        elif frame := layer.current_frame():
            place = Matrix.LocRotScale(layer.translation, layer.rotation, layer.scale)
            for stroke in frame.drawing.strokes:
                yield np.array([(*place @ each.position, each.radius) for each in stroke.points])


def lines_of(source: bpy.types.Object, space: Matrix) -> list[Line]:
    """In that space. There is at least one, and each has at least two points."""
    if source.type not in CURVE_TYPES:
        raise InputError(f"{source.name} is no curve; choose a curve or a Grease Pencil object")
    if source.type == "CURVES":
        found = [
            np.array([(*each.position, each.radius) for each in curve.points])
            for curve in source.data.curves
        ]
    else:
        found = list(_splines_of(source) if source.type == "CURVE" else _strokes_of(source))
    matrix = space.inverted_safe() @ world_matrix(source)
    place, scale = np.array(matrix), matrix.median_scale
    lines = [
        np.column_stack([each[:, :3] @ place[:3, :3].T + place[:3, 3], each[:, 3] * scale])
        for each in found
        if len(each) > 1
    ]
    if not lines:
        raise InputError(f"{source.name} has no line of two points or more; draw one")
    return lines


def resampled(points: NDArray[np.float64], count: int) -> list[list[float]]:
    """At most so many points at even steps along the line, to a tenth of a millimetre."""
    if len(points) > count:
        along = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
        steps = np.linspace(0, along[-1], count)
        points = np.column_stack([np.interp(steps, along, each) for each in points.T])
    return [[round(float(value), 4) + 0.0 for value in point] for point in points]


def points_of(source: bpy.types.Object, space: Matrix) -> list[list[float]]:
    first, *others = lines_of(source, space)
    if others:
        raise InputError(
            f"{source.name} has {1 + len(others)} lines, and one is needed; separate them, "
            "or use it as a skeleton"
        )
    return resampled(first[:, :3], _MOST_POINTS)


def cylinder_table(source: bpy.types.Object, space: Matrix) -> str:
    """The first line is the trunk. Each other starts on the nearest of those before it."""
    lines = lines_of(source, space)
    starts = np.concatenate([each[:-1, :3] for each in lines])
    ends = np.concatenate([each[1:] for each in lines])
    rows = ["ID,parentID,startX,startY,startZ,endX,endY,endZ,radius"]
    for line in lines:
        first = len(rows) - 1
        gaps = np.linalg.norm(ends[:first, :3] - line[0, :3], axis=1)
        for row in range(first, first + len(line) - 1):
            parent = int(gaps.argmin()) if 0 < row == first else row - 1
            numbers = ",".join(f"{each:.5f}" for each in (*starts[row], *ends[row]))
            rows.append(f"{row},{parent},{numbers}")
    return "\n".join(rows) + "\n"


def write_cylinders(path: Path, source: bpy.types.Object, space: Matrix | None) -> None:
    """Without a space, one cylinder stands for it, which is enough to check settings."""
    stand_in = "parent,startX,startY,startZ,endX,endY,endZ,radius\n0,0,0,0,0,0,1,0.1\n"
    path.write_text(stand_in if space is None else cylinder_table(source, space))
