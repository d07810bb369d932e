"""Gives a duplicate of a plant parts of its own, once it no longer moves as its original does.

Until then the two share them, and so take the memory of one.
"""

import bpy

from ..importer.animated_objects import ORGAN_KEY
from ..importer.wind_parts import ANCHOR_KEY, TABLE_KEY
from ..nodes.clock import LINK_KEY
from ..nodes.modifiers import own_modifiers
from ..ownership import is_ours, removing_unused
from . import motion, plant_time
from .organ_objects import organ_objects_of
from .plant_object import PARTS_KEY, parts_of
from .recipe import is_deleted

Twins = dict[bpy.types.ID, bpy.types.ID]


def _copy_object(part: bpy.types.Object) -> bpy.types.Object:
    twin = part.copy()
    # Drivers sit on shape keys, and a table follows its plant's start.
    if TABLE_KEY in part or getattr(part.data, "shape_keys", None):
        twin.data = part.data.copy()
    return twin


def _copy_collection(collection: bpy.types.Collection, twins: Twins) -> bpy.types.Collection:
    twin = twins[collection] = bpy.data.collections.new(collection.name)
    twin.hide_viewport, twin.hide_render = collection.hide_viewport, collection.hide_render
    for key, value in collection.items():
        twin[key] = value
    for part in collection.objects:
        twins[part] = _copy_object(part)
        twin.objects.link(twins[part])
    for child in collection.children:
        twin.children.link(_copy_collection(child, twins))
    return twin


def _copy_group(group: bpy.types.NodeTree, twins: Twins) -> bpy.types.NodeTree:
    if group not in twins:
        twins[group] = group.copy()
        for node in twins[group].nodes:
            if node.type == "GROUP" and is_ours(node.node_tree):
                node.node_tree = _copy_group(node.node_tree, twins)
            for socket in (each for each in node.inputs if each.type in ("OBJECT", "COLLECTION")):
                if socket.default_value in twins:
                    socket.default_value = twins[socket.default_value]
    return twins[group]


def _copy_parts(root: bpy.types.Object, original: bpy.types.Object) -> None:
    twins: Twins = {}
    parts = root[PARTS_KEY] = _copy_collection(root[PARTS_KEY], twins)
    # Hair names its petal in its nodes.
    organs = {each[ORGAN_KEY]: each for each in organ_objects_of(root)}
    twins |= {each: organs.get(each[ORGAN_KEY], each) for each in organ_objects_of(original)}
    for organ in (each for each in organs.values() if each.data.users > 1):
        organ.data = organ.data.copy()
    for owner in (root, *parts.all_objects, *organs.values()):
        for modifier in own_modifiers(owner):
            modifier.node_group = _copy_group(modifier.node_group, twins)


def _moves_otherwise(root: bpy.types.Object, original: bpy.types.Object) -> bool:
    anchor = motion.part_with(parts_of(root), ANCHOR_KEY)
    return bool(anchor and anchor[ANCHOR_KEY]) or any(
        plant_time.is_keyed(each) or each.get(LINK_KEY) for each in (root, original)
    )


def keep_own_motion(root: bpy.types.Object, *, is_new: bool = False) -> None:
    """For a plant that moves, and may be a duplicate or have lost its original."""
    if not (parts := parts_of(root)) or parts.library:
        return
    if plant_time.is_overruled(root):
        with removing_unused([]):
            motion.follow_timeline(root)
    original = motion.timed_by(parts)
    if original and original != root and not is_deleted(original) and parts_of(original) == parts:
        if _moves_otherwise(root, original):
            with removing_unused([]):
                _copy_parts(root, original)
                motion.tie_parts(root)
        elif is_new:
            plant_time.play_by_clock(root, organ_objects_of(root))
    elif is_new or original != root:
        motion.tie_parts(root)
