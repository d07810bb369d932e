"""What Blender's own FBX and glTF exporters need in order to find a plant's instances."""

from typing import Any

import bpy

from ..ownership import evaluated_anywhere
from ..version import PACKAGE_NAME
from .recipe import is_plant

_COLLECTION_INSTANCING, _PARTICLE_INSTANCING = 1 << 8, 1 << 11


def _clear_particle_instancing(root: bpy.types.Object) -> None:
    """Blender clears that flag only when it evaluates an object that has particles."""
    particles = root.modifiers.new("Florigen worker", "PARTICLE_SYSTEM")
    settings = particles.particle_system.settings
    settings.count = 0
    try:
        with evaluated_anywhere(root):
            bpy.context.view_layer.update()
    finally:
        root.modifiers.remove(particles)
        bpy.data.particles.remove(settings)


def set_instancer(root: bpy.types.Object, is_instancer: bool) -> None:
    """Both exporters take geometry-nodes instances only from objects whose `is_instancer` is true.

    Instancing on vertices or faces would set that too, but hides the object's children in a render.
    Instancing a collection makes the FBX exporter fail on an animated mesh. The flag for particles
    has no other effect. Python can set it only through `foreach_set`.
    """
    if not is_instancer and not root.is_instancer:
        return
    alone = bpy.data.collections.new("Florigen instancer")
    alone.objects.link(root)
    # Reading it from the object may print a warning.
    alone.objects.foreach_get("instance_type", kinds := [0])
    if is_ours := kinds[0] in (0, _COLLECTION_INSTANCING):
        alone.objects.foreach_set("instance_type", [_PARTICLE_INSTANCING * is_instancer])
    bpy.data.collections.remove(alone)
    if is_ours and root.is_instancer and not is_instancer and not root.particle_systems:
        _clear_particle_instancing(root)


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
