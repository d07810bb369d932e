"""What Blender's own FBX and glTF exporters need in order to find a plant's instances."""

from typing import Any

import bpy

from ..version import PACKAGE_NAME
from .recipe import is_plant

_NO_INSTANCING, _COLLECTION_INSTANCING = 0, 1 << 8


def set_instancer(root: bpy.types.Object, is_instancer: bool) -> None:
    """Both exporters take geometry-nodes instances only from objects whose `is_instancer` is true.

    Instancing on vertices or faces would set that too, but hides the object's children in a render.
    Instancing a collection, with none chosen, has no other effect. For a mesh, Python can set that
    only through `foreach_set`.
    """
    if root.is_instancer == is_instancer:
        return
    alone = bpy.data.collections.new("Florigen instancer")
    alone.objects.link(root)
    # Reading it from the object would print a warning.
    alone.objects.foreach_get("instance_type", kinds := [0])
    if kinds[0] in (_NO_INSTANCING, _COLLECTION_INSTANCING):
        kind = _COLLECTION_INSTANCING if is_instancer else _NO_INSTANCING
        alone.objects.foreach_set("instance_type", [kind])
    bpy.data.collections.remove(alone)


class GltfExtension:
    """The glTF exporter writes an instancer's instances in place of its children. With Geometry
    Nodes Instances on, it writes them twice."""

    def gather_tree_filter_tag_hook(self, tree: Any, settings: dict[str, Any]) -> None:
        children: dict[bpy.types.Object, list[bpy.types.Object]] = {}
        for each in bpy.data.objects:
            children.setdefault(each, [])
            children.setdefault(each.parent, []).append(each)
        plants = [node for node in tree.nodes.values() if _instances_plant(node.blender_object)]
        for node in plants:
            own, listed = children[node.blender_object], [tree.nodes[i] for i in node.children]
            if any(each.blender_object in own for each in listed):
                continue
            if settings["gltf_gn_mesh"]:
                for twin in (each for each in listed if each.blender_object):
                    twin.keep_tag = False
            known = len(node.children)
            space = node.matrix_world @ node.blender_object.matrix_world.inverted_safe()
            for child in own:
                tree.recursive_node_traverse(child, None, node.uuid, space, False, children)
            for added in node.children[known:]:
                tree.recursive_filter_tag(added, None)
            # Instances are in no scene, so a filter such as Selected Objects would drop them.
            for instance in () if settings["gltf_gn_mesh"] else listed:
                instance.keep_tag = node.keep_tag


def _instances_plant(candidate: object) -> bool:
    return (
        isinstance(candidate, bpy.types.Object) and is_plant(candidate) and candidate.is_instancer
    )


def offer_gltf_extension() -> None:
    """Lists the add-on in the preferences, since the exporter looks for hooks only there."""
    add_ons = bpy.context.preferences.addons
    if bpy.app.background and PACKAGE_NAME not in add_ons:
        add_ons.new().module = PACKAGE_NAME
