"""Turns a file's materials into Blender's: maps and attributes, fed to a shared group."""

from collections.abc import Callable, Sequence

import bpy
import numpy as np

from ..colour import scene_linear
from ..engine.plant_file import Material, Texture
from ..errors import InputError
from ..nodes.clock import TIME_KEY
from ..nodes.graph import Graph, Source, empty_graph
from ..nodes.pigments import LeafState, aged
from ..nodes.retracing import OtherTreeError, RetracedGraph, require_same
from ..nodes.shaders import surface_group
from .export_nodes import export_image, plan_export_update, set_export_nodes
from .images import load_image, pixels_of
from .material_edits import MAPS_NODE, SURFACE_NODE, maps_of, record_generated, update_values
from .material_specs import MaterialSpec
from .morphs import AGEING_KEY, REAL_AGEING

_RAMP_STOPS = 32  # the most that Blender allows


def _map(graph: Graph, texture: Texture, place: Source = None, *, is_data: bool = False) -> Source:
    """An Image Texture node: clamped at the mesh's UVs, or repeating at the coordinates `place`."""
    shown = {"image": load_image(texture, is_data=is_data), "label": texture.name}
    if place is None:
        return graph.value("ShaderNodeTexImage", {}, extension="EXTEND", **shown)
    return graph.value("ShaderNodeTexImage", {"Vector": place}, **shown)


def _attribute(graph: Graph, name: str, kind: str = "GEOMETRY", output: str = "Vector") -> Source:
    node = graph.node("ShaderNodeAttribute", attribute_name=name, attribute_type=kind)
    return node.outputs[output]


def _plain_color(graph: Graph) -> Source:
    """The vertex colour, converted from Rec.709 by mixing its primaries in the working space."""
    total: Source = (0, 0, 0)
    for share, primary in zip(
        graph.channels(_attribute(graph, "plain_color")), np.eye(3).tolist(), strict=True
    ):
        color = graph.value("ShaderNodeRGB")
        graph.assign(color, "default_value", (*scene_linear(primary), 1))
        total = graph.vector_math("MULTIPLY_ADD", color, share, total)
    return total


def _ramp(graph: Graph, label: str, colors: Sequence[Sequence[float]], position: Source) -> Source:
    node = graph.node("ShaderNodeValToRGB", {"Fac": position}, label=label)
    for stop, color in zip(graph.stops_of(node, len(colors)), colors, strict=True):
        graph.assign(stop, "color", (*scene_linear(color), 1))
    return node.outputs["Color"]


def _ageing(graph: Graph, material: Material) -> Source:
    """How far the stage has advanced: an object's property, or after Make Real a vertex's."""
    of_object = _attribute(graph, AGEING_KEY, "OBJECT") if material["ages"] else 0
    return graph.add(of_object, _attribute(graph, REAL_AGEING))


_WAX_COLOR = (0.36, 0.44, 0.48)


def _stage(graph: Graph, material: Material) -> Source:
    maturity = graph.channels(_attribute(graph, "weathering"))[0]
    return graph.multiply_add(maturity, 2, _ageing(graph, material))


def _blade_inputs(graph: Graph, blade: Material) -> dict[str, Source]:
    own, inherited = _attribute(graph, "phase"), _attribute(graph, "instance_phase", "INSTANCER")
    phase = graph.math("FRACT", graph.add(own, inherited))

    heights = _map(graph, blade["heightImage"], is_data=True)
    tints = {
        "Color": _ramp(graph, "reflectance", blade["reflectance"], phase),
        "Transmission": _ramp(graph, "transmittance", blade["transmittance"], phase),
    }
    inputs = {
        "Underside": blade["underside"],
        "Pale Veins": blade.get("paleVeins", 0.0),
        "Gloss": blade.get("specularFactor", 1.0),
        "Heights": heights,
    }
    if "wearTexture" in blade:
        uv = graph.node("ShaderNodeTexCoord").outputs["UV"]
        shifted = graph.vector_math("MULTIPLY_ADD", phase, (37, 59, 0), uv)
        inputs["Wear Map"] = _map(graph, blade["wearTexture"], shifted, is_data=True)
        chance = graph.math("FRACT", graph.multiply(phase, 23))
        inputs["Wear"] = graph.multiply(chance, min(2 * blade["wear"], 0.95))
    if "pigments" in blade:
        stage, (_, vein, lateness) = _stage(graph, blade), graph.channels(heights)
        of_instance = _attribute(graph, "instance_shade", "INSTANCER") if blade["isShaded"] else 0
        shade = graph.add(_attribute(graph, "shade"), of_instance)
        leaf = LeafState(stage, shade, phase, lateness, vein, graph.channels(inputs["Wear Map"])[2])
        tints = aged(graph, blade["pigments"], leaf, tints)
        inputs["Wear"] = graph.multiply(inputs["Wear"], graph.smoothstep(0.6, 1, stage))
        inputs["Dryness"] = graph.smoothstep(1.15, 1.9, stage)
    maps = {"Color": "baseColorTexture", "Transmission": "diffuseTransmissionColorTexture"}
    for control, key in maps.items():
        inputs[control] = graph.mix_color(1, _map(graph, blade[key]), tints[control], "MULTIPLY")
    if "wax" in blade:
        # At a low angle, the light meets more of the wax's crystals.
        slant = graph.node("ShaderNodeLayerWeight", {"Blend": 0.35}).outputs["Facing"]
        bloom = graph.multiply(
            graph.multiply(slant, 0.7 * blade["wax"]), graph.subtract(1, inputs.get("Dryness", 0))
        )
        inputs["Color"] = graph.mix_color(bloom, inputs["Color"], _WAX_COLOR)
    return inputs


def _petal_inputs(graph: Graph, petal: Material) -> dict[str, Source]:
    return {
        "Color": _map(graph, petal["baseColorTexture"]),
        "Outer Color": _map(graph, petal["outerTexture"]),
        "Transmission": _map(graph, petal["diffuseTransmissionColorTexture"]),
        "Translucency": petal["diffuseTransmissionFactor"],
        "Sheen": petal["sheen"],
        "Heights": _map(graph, petal["heightImage"], is_data=True),
        "Stage": _stage(graph, petal),
        "Bud Color": petal["budColor"],
        "Bud Tint": petal["budTint"],
        "Withered Color": petal["witheredColor"],
    }


def _dryness(graph: Graph, keys: Sequence[Sequence[float]]) -> Source:
    """By the clock of the plant that the shaded object is part of."""
    times, values = np.array(keys, float).T
    if len(keys) == 1:
        graph.assign(
            dryness := graph.value("ShaderNodeValue", label="dryness"), "default_value", values[0]
        )
        return dryness
    stops = np.interp(np.linspace(0, times[-1], _RAMP_STOPS), times, values)
    share = graph.divide(_attribute(graph, TIME_KEY, "INSTANCER", "Fac"), times[-1])
    return _ramp(graph, "dryness", stops[:, None].repeat(3, axis=1).tolist(), share)


def _bark_inputs(graph: Graph, bark: Material) -> dict[str, Source]:
    weathering = graph.node("ShaderNodeAttribute", attribute_name="weathering").outputs
    maturity, fissuring, blend = graph.channels(weathering["Color"])
    charts = graph.node("ShaderNodeTexCoord").outputs["UV"], _attribute(graph, "second_uv")

    def in_both(texture: Texture, *, is_data: bool) -> list[Source]:
        return [_map(graph, texture, chart, is_data=is_data) for chart in charts]

    # Smooth bark cross-fades between the two UV maps. Ridges would show through each other, so
    # there the higher one wins.
    heights = in_both(bark["heightImage"], is_data=True)
    lead = graph.subtract(graph.channels(heights[1])[2], graph.channels(heights[0])[2])
    ridged = graph.smoothstep(0.2, 0.6, fissuring)
    balance = graph.multiply_add(lead, ridged, graph.multiply_add(blend, 2, -1))
    share = graph.smoothstep(-1, 1, graph.divide(balance, graph.mix(ridged, 1, 0.1)))

    def blended(key: str, *, is_data: bool) -> Source:
        return graph.mix_color(share, *in_both(bark[key], is_data=is_data))

    young, mature = bark["youngColor"], blended("matureTexture", is_data=False)
    if "dryness" in bark:
        dryness = _dryness(graph, bark["dryness"])
        young, mature = (
            graph.mix_color(dryness, each, bark["strawColor"]) for each in (young, mature)
        )
    return {
        "Young Color": young,
        "Young Depth": bark["youngDepth"],
        "Mature Color": mature,
        "Old Color": blended("oldTexture", is_data=False),
        "Masks": blended("maskTexture", is_data=True),
        "Old Roughness": bark["oldRoughness"],
        "Heights": graph.mix_color(share, *heights),
        "Maturity": maturity,
        "Fissuring": fissuring,
        "Damp": weathering["Alpha"],
        "Moss": bark["moss"],
        "Moss Color": bark["mossColor"],
        "Lichen": bark["lichen"],
        "Lichen Color": bark["lichenColor"],
    }


def _flesh_inputs(graph: Graph, flesh: Material) -> dict[str, Source]:
    inputs = {"Color": _plain_color(graph), "Depth": flesh["depth"]}
    if texture := flesh.get("baseColorTexture"):
        inputs["Pattern"] = _map(graph, texture)
    if "ripening" in flesh:
        fading, ripeness, _ = graph.channels(_attribute(graph, "weathering"))
        ageing = _ageing(graph, flesh)
        ripened = _ramp(graph, "ripening", flesh["ripening"], graph.add(ripeness, ageing))
        inputs["Color"] = graph.mix_color(
            graph.smoothstep(0, 0.2, ageing), inputs["Color"], ripened
        )
        inputs["Fading"] = graph.maximum(fading, ageing)
    return inputs


def _hair_inputs(graph: Graph, hair: Material) -> dict[str, Source]:
    return {"Color": _plain_color(graph), "IOR": hair["ior"]}


def _asset_inputs(graph: Graph, asset: Material) -> dict[str, Source]:
    uv, color = (
        graph.node("ShaderNodeTexCoord").outputs["UV"],
        asset.get("baseColorFactor", (1, 1, 1))[:3],
    )
    inputs = {
        "Roughness": asset.get("roughnessFactor", 1.0),
        "Metallic": asset.get("metallicFactor", 1.0),
    }
    if texture := asset.get("baseColorTexture"):
        pattern = _map(graph, texture, uv)
        color = graph.mix_color(1, color, pattern, "MULTIPLY")
        if "alphaMode" in asset:
            inputs["Alpha"] = graph.math("GREATER_THAN", pattern.node.outputs["Alpha"], 0.5)
    if asset["hasVertexColors"]:
        color = graph.mix_color(1, color, _plain_color(graph), "MULTIPLY")
    if texture := asset.get("metallicRoughnessTexture"):
        shares = graph.channels(_map(graph, texture, uv, is_data=True))[1:]
        for key, share in zip(("Roughness", "Metallic"), shares, strict=True):
            inputs[key] = graph.multiply(inputs[key], share)
    if texture := asset.get("normalTexture"):
        inputs |= {"Normal Map": _map(graph, texture, uv, is_data=True), "Relief": 1.0}
    return inputs | {"Color": color, "Translucency": float(not asset["isSolid"])}


_INPUTS = {
    "asset": _asset_inputs,
    "flesh": _flesh_inputs,
    "hair": _hair_inputs,
    "blade": _blade_inputs,
    "petal": _petal_inputs,
    "bark": _bark_inputs,
}


def _surface_inputs(maps: Graph, material: Material) -> tuple[dict[str, Source], dict[str, Source]]:
    """Those that are values, and those that are outputs of the nodes that it adds to `maps`."""
    inputs = _INPUTS[material["kind"]](maps, material)
    # Bark has a map for it.
    if material["kind"] != "bark":
        inputs.setdefault("Roughness", _roughness(material))
    varying = {key: each for key, each in inputs.items() if isinstance(each, bpy.types.NodeSocket)}
    return {key: each for key, each in inputs.items() if key not in varying}, varying


def _roughness(material: Material) -> float:
    return float(material.get("roughnessFactor", 1.0))


def _add_surface(graph: Graph, spec: MaterialSpec) -> Source:
    """Puts all generated nodes into one group, so that the rest of the tree is the artist's."""
    kind = spec.source["kind"]
    surface = graph.node("ShaderNodeGroup", node_tree=surface_group(kind), name=SURFACE_NODE)
    maps = Graph(bpy.data.node_groups.new(f"{spec.name} maps", "ShaderNodeTree"))
    values, varying = _surface_inputs(maps, spec.source)
    for key in varying:
        socket_type = surface.inputs[key].bl_idname
        maps.tree.interface.new_socket(key, in_out="OUTPUT", socket_type=socket_type)
    outputs = graph.node("ShaderNodeGroup", node_tree=maps.finish(varying), name=MAPS_NODE).outputs
    graph.feed(surface, values | {key: outputs[key] for key in varying})
    return surface.outputs["Shader"]


def _solid_color(spec: MaterialSpec) -> Sequence[float]:
    """The colour for Solid shading, brightened since true colours look nearly black there."""
    keys = ("trunkColor", "youngColor", "baseColorFactor")
    color = next((spec.source[key] for key in keys if key in spec.source), (0.5, 0.45, 0.35))
    if spec.source["kind"] == "petal":
        texture = spec.source["baseColorTexture"]
        if not len(pixels := pixels_of(load_image(texture, is_data=False))):
            raise InputError(f"the image {texture.name} of {spec.name} is damaged")
        # The brighter half, since the map holds the sepals too.
        sample = pixels.reshape(-1, 4)[::97, :3]
        color = np.median(sample[sample.sum(axis=1) >= np.median(sample.sum(axis=1))], axis=0) ** 4
    return (*scene_linear([max(float(each), 0) ** 0.5 for each in color[:3]]), 1)


def make_material(spec: MaterialSpec, *, is_draft: bool = False) -> bpy.types.Material:
    kind, roughness = spec.source["kind"], _roughness(spec.source)
    material = bpy.data.materials.new(spec.name)
    graph = empty_graph(material)
    # Cycles keeps the attribute name "color" for volumes.
    surface = graph.diffuse(_plain_color(graph)) if kind == "plain" else _add_surface(graph, spec)
    graph.finish({"Surface": surface})
    material.diffuse_color = _solid_color(spec)
    if not is_draft and kind != "hair":
        image = export_image(spec.name, spec.export_color)
        set_export_nodes(material, image, roughness, is_cut_out="alphaMode" in spec.source)
    record_generated(material, spec)
    return material


def plan_new_values(kept: bpy.types.Material, spec: MaterialSpec) -> Callable[[], None] | None:
    """What updates the material without any new data-block, if only its values have to change."""
    tree = maps_of(kept)
    try:
        require_same(tree and tree.users == 1 and not tree.animation_data and not tree.library)
        require_same(spec.source["kind"] != "plain")
        maps = RetracedGraph(tree)
        values, varying = _surface_inputs(maps, spec.source)
        require_same(varying.keys() == set(kept.node_tree.nodes[MAPS_NODE].outputs.keys()))
        maps.finish(varying)
        update_export = plan_export_update(kept, spec.export_color, _roughness(spec.source))
    except OtherTreeError:
        return None

    def update() -> None:
        maps.apply()
        update_export()
        update_values(kept, spec, values, _solid_color(spec))

    return update
