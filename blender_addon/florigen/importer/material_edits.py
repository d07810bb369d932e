"""Tells the artist's edits of a material from what was generated, and updates the rest."""

import json
from collections.abc import Sequence

import bpy
import numpy as np

from ..engine.plant_file import Json
from ..nodes.graph import value_for
from .export_nodes import EXPORT_NODES, copy_export_nodes
from .material_specs import MaterialSpec

SURFACE_NODE, MAPS_NODE = "Surface", "Maps"
_GENERATED_NODES = 3  # those two, and the output
_GENERATED_KEY = "florigen_generated"
_MAPPED, _ARTISTS = "mapped", "linked by the artist"


def _state_of(control: bpy.types.NodeSocket) -> object:
    if not control.is_linked:
        return list(control.default_value) if control.type == "RGBA" else control.default_value
    link = control.links[0]
    is_mapped = (link.from_node.name, link.from_socket.name) == (MAPS_NODE, control.name)
    return _MAPPED if is_mapped else _ARTISTS


def _controls(material: bpy.types.Material) -> dict[str, bpy.types.NodeSocket]:
    surface = material.node_tree.nodes.get(SURFACE_NODE)
    return {control.name: control for control in surface.inputs} if surface else {}


def record_generated(material: bpy.types.Material, spec: MaterialSpec) -> None:
    """Records the material as generated, so that the artist's edits can be found later."""
    record = {
        "role": spec.role,
        "name": spec.name,
        "hashes": [spec.settings_hash, spec.maps_hash],
        "controls": {key: _state_of(control) for key, control in _controls(material).items()},
        "solid": list(material.diffuse_color),
    }
    material[_GENERATED_KEY] = json.dumps(record)


def _generated(material: bpy.types.Material | None) -> Json:
    record: Json = json.loads(material.get(_GENERATED_KEY, "{}") if material else "{}")
    return record


def is_generated(material: bpy.types.Material) -> bool:
    return _GENERATED_KEY in material


def role_of(material: bpy.types.Material | None) -> str | None:
    """None for a material that the artist made."""
    return _generated(material).get("role")


def maps_of(material: bpy.types.Material | None) -> bpy.types.NodeTree | None:
    maps = material and material.node_tree and material.node_tree.nodes.get(MAPS_NODE)
    return getattr(maps, "node_tree", None)


def _image_nodes(material: bpy.types.Material) -> list[bpy.types.Node]:
    maps = maps_of(material)
    return [node for node in (maps.nodes if maps else ()) if node.type == "TEX_IMAGE"]


def hashes_of(material: bpy.types.Material) -> list[str]:
    """The hashes of its settings and of its maps, or blanks if it has since lost a map."""
    maps = material.node_tree.nodes.get(MAPS_NODE)
    is_whole = (not maps or maps.node_tree) and all(node.image for node in _image_nodes(material))
    return (is_whole and _generated(material).get("hashes")) or ["", ""]


def reuse_images(kept: bpy.types.Material, fresh: bpy.types.Material) -> None:
    """Gives a draft's material the full-size images of the plant's own."""
    record = _generated(fresh)
    if record["name"] != _generated(kept)["name"]:
        return
    images = {node.label: node.image for node in _image_nodes(kept)}
    for node in _image_nodes(fresh):
        node.image = images.get(node.label) or node.image
    record["hashes"][1] = ""
    fresh[_GENERATED_KEY] = json.dumps(record)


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


def update_material(kept: bpy.types.Material, fresh: bpy.types.Material) -> None:
    """Updates each input of the Surface node, unless the artist has changed it."""
    old, new = _generated(kept), _generated(fresh)
    untouched = [
        control
        for key, control in _controls(kept).items()
        if key in new["controls"] and _state_of(control) == old["controls"].get(key)
    ]
    _swap_maps(kept, fresh)
    copy_export_nodes(fresh, kept)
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


def update_values(
    kept: bpy.types.Material, spec: MaterialSpec, values: Json, solid: Sequence[float]
) -> None:
    """As `update_material`, for a material whose nodes stay as they are."""
    record, controls = _generated(kept), _controls(kept)
    for key in values.keys() & controls.keys():
        state = np.array(value_for(controls[key], values[key]), np.float32).tolist()
        if _state_of(controls[key]) == record["controls"].get(key) != state:
            controls[key].default_value = state
        record["controls"][key] = state
    if list(kept.diffuse_color) == record["solid"]:
        kept.diffuse_color = solid
    record["solid"] = np.array(solid, np.float32).tolist()
    record["hashes"] = [spec.settings_hash, spec.maps_hash]
    kept[_GENERATED_KEY] = json.dumps(record)


def name_of(material: bpy.types.Material) -> str | None:
    """The name that it was generated with."""
    return _generated(material).get("name")


def is_edited(material: bpy.types.Material) -> bool:
    states = {key: _state_of(control) for key, control in _controls(material).items()}
    has_own_nodes = len(set(material.node_tree.nodes.keys()) - EXPORT_NODES) > _GENERATED_NODES
    return has_own_nodes or states != _generated(material)["controls"]
