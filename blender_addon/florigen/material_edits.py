"""Keeps the artist's materials when a plant is regenerated, and brings their maps up to date."""

import json
from collections.abc import Iterable

import bpy

from .plant_file import Json
from .recipe import is_plant

SURFACE_NODE, MAPS_NODE = "Surface", "Maps"
_GENERATED_NODES = 3  # those two, and the output
_GENERATED_KEY = "florigen_generated"
_ROLES_KEY = "florigen_roles"
_MAPPED, _ARTISTS = "mapped", "linked by the artist"

Materials = dict[str, bpy.types.Material]


def _state_of(control: bpy.types.NodeSocket) -> object:
    if not control.is_linked:
        return list(control.default_value) if control.type == "RGBA" else control.default_value
    link = control.links[0]
    is_mapped = (link.from_node.name, link.from_socket.name) == (MAPS_NODE, control.name)
    return _MAPPED if is_mapped else _ARTISTS


def _controls(material: bpy.types.Material) -> dict[str, bpy.types.NodeSocket]:
    surface = material.node_tree.nodes.get(SURFACE_NODE)
    return {control.name: control for control in surface.inputs} if surface else {}


def record_generated(material: bpy.types.Material, role: str, name: str) -> None:
    """So that what differs later is known to be the artist's."""
    states = {key: _state_of(control) for key, control in _controls(material).items()}
    record = {"role": role, "name": name, "controls": states, "solid": list(material.diffuse_color)}
    material[_GENERATED_KEY] = json.dumps(record)


def _generated(material: bpy.types.Material | None) -> Json:
    record: Json = json.loads(material.get(_GENERATED_KEY, "{}") if material else "{}")
    return record


def _swap_maps(kept: bpy.types.Material, fresh: bpy.types.Material) -> None:
    maps, new = (each.node_tree.nodes.get(MAPS_NODE) for each in (kept, fresh))
    if not maps or not new:
        return
    links = kept.node_tree.links
    wires = [(link.from_socket.name, link.to_socket) for link in links if link.from_node == maps]
    for link in [link for link in links if link.from_node == maps]:
        links.remove(link)
    maps.node_tree = new.node_tree
    for name, target in wires:
        if name in maps.outputs:
            links.new(maps.outputs[name], target)


def _update(kept: bpy.types.Material, fresh: bpy.types.Material) -> None:
    """Each control takes its new state, unless the artist has changed it from its last one."""
    old, new = _generated(kept), _generated(fresh)
    untouched = [
        control
        for key, control in _controls(kept).items()
        if key in new["controls"] and _state_of(control) == old["controls"].get(key)
    ]
    _swap_maps(kept, fresh)
    tree = kept.node_tree
    for control in untouched:
        state = new["controls"][control.name]
        if state != _MAPPED:
            for link in control.links:
                tree.links.remove(link)
            control.default_value = state
        elif MAPS_NODE in tree.nodes:
            tree.links.new(tree.nodes[MAPS_NODE].outputs[control.name], control)
    if list(kept.diffuse_color) == old["solid"]:
        kept.diffuse_color = new["solid"]
    if kept.name == old["name"] != new["name"]:
        fresh.name, kept.name = "replaced", new["name"]
    kept[_GENERATED_KEY] = fresh[_GENERATED_KEY]


def _materials_of(root: bpy.types.Object) -> Materials:
    """By role. One that the artist put in a slot has the role of the slot."""
    roles = json.loads(root.data.get(_ROLES_KEY, "[]"))
    slots = [slot.material for slot in root.material_slots]
    found = {_generated(each)["role"]: each for each in slots if _generated(each)}
    for role, material in zip(roles, slots, strict=False):
        if material and role not in found and not _generated(material):
            found[role] = material
    return found


def _is_edited(material: bpy.types.Material) -> bool:
    states = {key: _state_of(control) for key, control in _controls(material).items()}
    has_own_nodes = len(material.node_tree.nodes) > _GENERATED_NODES
    return has_own_nodes or states != _generated(material)["controls"]


def _is_shared(material: bpy.types.Material, root: bpy.types.Object) -> bool:
    plants = (each for each in bpy.data.objects if each != root and is_plant(each))
    return any(slot.material == material for plant in plants for slot in plant.material_slots)


def carry_over(
    root: bpy.types.Object, mesh: bpy.types.Mesh, made: Iterable[bpy.types.Material]
) -> None:
    """Puts the root's materials in the place of the new ones, each with a slot in its new mesh.

    An edited one keeps its slot while its role is out of use, as hair is at draft quality.
    """
    materials = _materials_of(root)
    fresh_by_role = {_generated(each)["role"]: each for each in made}
    roles = [_generated(each)["role"] for each in mesh.materials]
    for role, fresh in fresh_by_role.items():
        kept = materials.setdefault(role, fresh)
        if kept == fresh:
            continue
        if _generated(kept):
            if kept.library or _is_shared(kept, root):
                kept = materials[role] = kept.copy()
            _update(kept, fresh)
        fresh.user_remap(kept)
    for role, material in materials.items():
        if role in roles:
            continue
        if role in fresh_by_role or not _generated(material) or _is_edited(material):
            mesh.materials.append(material)
            roles.append(role)
    mesh[_ROLES_KEY] = json.dumps(roles)
