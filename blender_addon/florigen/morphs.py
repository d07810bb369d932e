"""Shape keys and keyframes. Time 0 is frame 1, and a second stays a second at any frame rate."""

import bpy
import numpy as np

from .compatibility import new_curve
from .meshes import make_mesh
from .plant_file import Actor, Floats

# Of an object that morphs: how far its stage has moved on from that of its mesh.
AGEING_KEY = "florigen_ageing"
REAL_AGEING = "ageing"
FIRST_FRAME = 1
# Blender sets absolute shape keys so far apart.
_KEY_SPACING = 10
_LINEAR = 1


def scene_fps() -> float:
    render = bpy.context.scene.render
    return float(render.fps / render.fps_base)


def add_curves(owner: bpy.types.ID, path: str, times: Floats, values: Floats) -> None:
    """One for each column of the values."""
    animation = owner.animation_data_create()
    animation.action = animation.action or bpy.data.actions.new(owner.name)
    frames = FIRST_FRAME + times * scene_fps()
    for index, column in enumerate(values.reshape(len(times), -1).T):
        curve = new_curve(owner, path, index)
        keys = curve.keyframe_points
        keys.add(len(times))
        keys.foreach_set("co", np.column_stack((frames, column)).astype(np.float32).ravel())
        keys.foreach_set("interpolation", np.full(len(times), _LINEAR, np.int32))
        curve.update()


def make_actor_mesh(name: str, actor: Actor, materials: list[bpy.types.Material]) -> bpy.types.Mesh:
    # The file's normals would stay as they are in the first shape.
    return make_mesh(name, [actor.part], materials, has_normals=not actor.morph)


def add_morph(owner: bpy.types.Object, actor: Actor) -> None:
    """With absolute keys, so that an artist retimes it by one curve."""
    if not (morph := actor.morph):
        return
    base = actor.part.positions
    for stage, offset in zip(morph.stages, [np.zeros_like(base), *morph.offsets], strict=True):
        key = owner.shape_key_add(name=f"stage {stage:.2f}", from_mix=False)
        key.interpolation = "KEY_LINEAR"
        key.points.foreach_set("co", (base + offset).ravel())
    keys = owner.data.shape_keys
    keys.name, keys.use_relative = f"{owner.name} shapes", False
    add_curves(keys, "eval_time", morph.times, _KEY_SPACING * morph.shapes)
    stages = np.interp(morph.shapes, range(len(morph.stages)), morph.stages).astype(np.float32)
    owner[AGEING_KEY] = 0.0
    add_curves(owner, f'["{AGEING_KEY}"]', morph.times, stages - morph.stages[0])
