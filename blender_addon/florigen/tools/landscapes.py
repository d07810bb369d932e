"""Directs a scatter: detail for a camera, and single copies removed, moved or made editable."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
from mathutils import Matrix, Quaternion, Vector

from ..document.live import grow, recipe_of, space_of
from ..document.obj_export import world_matrix
from ..document.plant_object import new_root, remove_plant
from ..document.recipe import Recipe
from ..engine.plant_file import Json, is_scene
from ..engine.process import Run, parsing_output
from ..errors import InputError
from ..importer.plant_space import scene_units

_MOST_VIEWPOINTS = 64
_SENSOR = 36  # mm
_SAME_COPY = 0.01  # m


def _scatter_recipe(root: bpy.types.Object) -> Recipe:
    if not is_scene((recipe := recipe_of(root)).values):
        raise InputError(f"{root.name} must be a scatter")
    return recipe


def _rounded(point: Vector) -> list[float]:
    return [round(each, 4) for each in point]


def _views(root: bpy.types.Object, camera: bpy.types.Object) -> list[tuple[Matrix, float]]:
    """The camera's matrix and lens through the frame range. Only Blender can evaluate its rig."""
    scene, views = bpy.context.scene, []
    now, is_hidden, span = (
        scene.frame_current,
        root.hide_viewport,
        scene.frame_end - scene.frame_start,
    )
    is_rigged = (
        camera.animation_data or camera.data.animation_data or camera.parent or camera.constraints
    )
    count = min(span + 1, _MOST_VIEWPOINTS) if is_rigged else 1
    # Or each frame would pose the whole landscape.
    root.hide_viewport = True
    try:
        for step in range(count):
            scene.frame_set(scene.frame_start + round(step * span / max(count - 1, 1)))
            views.append(
                (world_matrix(camera), camera.data.lens * _SENSOR / camera.data.sensor_width)
            )
    finally:
        root.hide_viewport = is_hidden
        scene.frame_set(now)
    return views


def follow_camera(
    root: bpy.types.Object, camera: bpy.types.Object, *, detail: str = "view", wait: bool = True
) -> None:
    """Makes each plant as fine as the camera needs it, along its path through the frame range.

    `detail` is the scene's key of that name. Call it again when the camera's move has changed.
    """
    recipe, render = _scatter_recipe(root), bpy.context.scene.render
    if camera is None or camera.type != "CAMERA" or camera.data.type != "PERSP":
        raise InputError("choose a perspective camera")
    back, views = space_of(root, recipe).inverted_safe(), _views(root, camera)
    lenses, ahead = [lens for _, lens in views], Vector((0, 0, -10 * scene_units()[0][0]))
    pixels = max(render.resolution_x, render.resolution_y) * render.resolution_percentage / 100
    settings = {
        "camera.detail": detail,
        "camera.path": [_rounded(back @ matrix.translation) for matrix, _ in views],
        "camera.targets": [_rounded(back @ (matrix.normalized() @ ahead)) for matrix, _ in views],
        # A zoom sees as much as its widest lens, and as finely as its longest.
        "camera.lens": min(max(min(lenses), 8), 1200),
        "camera.pixels": min(max(round(pixels * max(lenses) / min(lenses)), 16), 16_384),
    }
    grow(root, recipe.with_overrides(settings), wait=wait)


@contextmanager
def _copy_near(root: bpy.types.Object, point: Sequence[float], plant: int) -> Iterator[Json]:
    """The generator's account of it. The files that its species names last as long as this."""
    recipe = _scatter_recipe(root)
    space = space_of(root, recipe)
    x, y, _ = space.inverted_safe() @ Vector(point)
    with Run() as run:
        path = recipe.write(run.folder, recipe.export_links(run.folder, space))
        run.start(["copy", str(path), f"--at={x},{y}", f"--plant={plant}"])
        answer = run.output()
        with parsing_output():
            copy = json.loads(answer)
        yield copy


def _edit_copy(root: bpy.types.Object, copy: Json, keys: Json, *, wait: bool) -> None:
    recipe = recipe_of(root)
    edit = {"plant": copy["plant"], "at": _rounded(copy["position"]), "within": _SAME_COPY} | keys
    grow(root, recipe.with_overrides({"copy": [*(recipe.at(["copy"]) or []), edit]}), wait=wait)


def remove_copy(
    root: bpy.types.Object, near: Sequence[float], *, plant: int = 0, wait: bool = True
) -> None:
    """Removes the plant that is nearest to a point of the world. `plant` is its kind, from 1."""
    with _copy_near(root, near, plant) as copy:
        _edit_copy(root, copy, {"kind": "remove"}, wait=wait)


def move_copy(
    root: bpy.types.Object,
    near: Sequence[float],
    to: Sequence[float],
    *,
    plant: int = 0,
    turn: float = 0,
    scale: float = 1,
    wait: bool = True,
) -> None:
    """Moves that plant to the ground at another point. `turn` is in degrees."""
    with _copy_near(root, near, plant) as copy:
        position = _rounded(space_of(root, recipe_of(root)).inverted_safe() @ Vector(to))
        keys = {"kind": "move", "position": position, "turn": turn, "scale": scale}
        _edit_copy(root, copy, keys, wait=wait)


def promote_copy(
    root: bpy.types.Object, near: Sequence[float], *, plant: int = 0
) -> bpy.types.Object:
    """Replaces that plant with an editable one of the same shape, and returns its root."""
    with _copy_near(root, near, plant) as copy:
        recipe = Recipe(copy["species"], rate=recipe_of(root).rate).in_scene_wind()
        place = Matrix.LocRotScale(
            copy["position"], Quaternion(copy["rotation"]), [copy["scale"]] * 3
        )
        promoted = new_root(recipe)
        promoted.matrix_world = space_of(root, recipe_of(root)) @ place @ scene_units().inverted()
        try:
            grow(promoted, recipe, wait=True)
            _edit_copy(root, copy, {"kind": "remove"}, wait=True)
        except BaseException:
            remove_plant(promoted)
            raise
    return promoted
