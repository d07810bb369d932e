"""Draws the limb that a tool is on, and the stroke that it makes, over the viewport."""

from dataclasses import dataclass, field

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from .picking import Array

Color = tuple[float, float, float, float]
Lines = list[tuple[Array, Color, float]]  # pairs of points, and pixels wide


@dataclass
class Overlay:
    tool: str = ""  # it shows only while this one is active
    space: Matrix = field(default_factory=Matrix)
    lines: Lines = field(default_factory=list)


shown = Overlay()
_handlers: list[object] = []


def as_pairs(points: Array) -> Array:
    return np.repeat(points, 2, axis=0)[1:-1]


def _draw() -> None:
    if not shown.lines or bpy.context.mode != "OBJECT":
        return
    tool = bpy.context.workspace.tools.from_space_view3d_mode("OBJECT")
    if tool is None or tool.idname != shown.tool:
        return
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    gpu.state.blend_set("ALPHA")
    with gpu.matrix.push_pop():
        gpu.matrix.multiply_matrix(shown.space)
        for points, color, width in (each for each in shown.lines if len(each[0])):
            shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
            shader.uniform_float("lineWidth", width * bpy.context.preferences.system.ui_scale)
            shader.uniform_float("color", color)
            batch_for_shader(shader, "LINES", {"pos": points.astype(np.float32)}).draw(shader)
    gpu.state.blend_set("NONE")


def register() -> None:
    _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    shown.lines.clear()
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")
