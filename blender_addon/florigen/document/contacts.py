"""The objects that the artist names for things to land on, and to push plants aside."""

import bpy

from ..importer import PARTS
from ..importer.copies import pushers_socket
from ..nodes.modifiers import modifier_for
from ..ownership import removing_unused

COLLIDERS, PUSHERS = "florigen_colliders", "florigen_pushers"  # collections of the root


def named_objects(root: bpy.types.Object | None, key: str) -> list[bpy.types.Object]:
    """One that was deleted from the scene may still be in the collection."""
    collection = root.get(key) if root else None
    return [each for each in (collection.objects if collection else ()) if each.users_scene]


def show_pushers(root: bpy.types.Object) -> None:
    modifier = modifier_for(root, PARTS)
    if (socket := pushers_socket(modifier and modifier.node_group)) is not None:
        socket.default_value = root.get(PUSHERS)


def name_objects(root: bpy.types.Object, key: str, objects: list[bpy.types.Object]) -> None:
    """In a new collection, since a duplicate of the plant may share the old one."""
    with removing_unused([]):
        root.pop(key, None)
        if objects:
            root[key] = bpy.data.collections.new(f"{root.name} {key.removeprefix('florigen_')}")
        for each in objects:
            root[key].objects.link(each)
        show_pushers(root)
