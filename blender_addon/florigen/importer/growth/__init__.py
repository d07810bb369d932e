"""Growth animations: limbs follow keyed joints, and carry twigs and organs as pieces."""

import bpy

from ...engine.plant_file import Animation, Growth
from ...nodes.clock import Clock
from ..hair import make_hair
from ..meshes import Materials, Objects, make_mesh
from ..sway import Swaying
from .clock import GrowthClock
from .limbs import bind_to_joints, make_joints
from .pieces import make_pieces


def make_growth(
    name: str,
    growth: Growth,
    animation: Animation,
    materials: Materials,
    shot: Clock,
    swaying: Swaying | None,
) -> Objects:
    """Returns the object of the limbs, followed by those of their hair, twigs and organs."""
    seconds = max(animation.frames - 1, 1) / animation.fps
    clock = GrowthClock(shot, growth.steps, growth.steps / seconds)
    joints = make_joints(name, growth.joints, swaying, clock)
    parts, bindings = growth.wood or ([], None)
    objects = [bpy.data.objects.new(f"{name} model", make_mesh(f"{name} limbs", parts, materials))]
    if bindings:
        bind_to_joints(objects[0], bindings, joints)
    if growth.hair:
        hair, bindings = growth.hair
        objects.append(bpy.data.objects.new(f"{name} limbs hair", make_hair(name, hair, materials)))
        bind_to_joints(objects[-1], bindings, joints)
    return objects + make_pieces(name, growth, joints, clock, materials)
