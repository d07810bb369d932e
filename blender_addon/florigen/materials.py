"""Turns a file's materials into Blender's: maps and attributes, fed to a shared group."""

from collections.abc import Sequence

import bpy

from .glb import Json, PlantFile, Texture
from .nodes import Graph, Source, empty_graph
from .shaders import bark_group, blade_group

HASH_KEY = "florigen_hash"
SURFACE_NODE = "Surface"


def _image(texture: Texture, is_data: bool) -> bpy.types.Image:
    """Packed, so that a saved file needs nothing beside it; and loaded only once."""
    for image in bpy.data.images:
        if image.get(HASH_KEY) == texture.hash:
            return image
    image = bpy.data.images.new(texture.name, 1, 1)
    image.pack(data=texture.png, data_len=len(texture.png))
    image.source = "FILE"
    image.colorspace_settings.is_data = is_data
    image[HASH_KEY] = texture.hash
    return image


def _map(graph: Graph, texture: Texture, extension: str, *, is_data: bool) -> Source:
    return graph.value("ShaderNodeTexImage", image=_image(texture, is_data), extension=extension)


def _attribute(graph: Graph, name: str, kind: str = "GEOMETRY") -> Source:
    node = graph.node("ShaderNodeAttribute", attribute_name=name, attribute_type=kind)
    return node.outputs["Vector"]


def _ramp(graph: Graph, label: str, colors: Sequence[Sequence[float]], position: Source) -> Source:
    node = graph.node("ShaderNodeValToRGB", {"Fac": position}, label=label)
    stops = node.color_ramp.elements
    for index in range(1, len(colors) - 1):
        stops.new(index / (len(colors) - 1))
    for stop, color in zip(stops, colors, strict=True):
        stop.color = (*color, 1)
    return node.outputs["Color"]


def _blade_inputs(graph: Graph, blade: Json, color: Texture, relief: Texture) -> dict[str, Source]:
    own, inherited = _attribute(graph, "phase"), _attribute(graph, "instance_phase", "INSTANCER")
    phase = graph.math("FRACT", graph.math("ADD", own, inherited))
    pattern = _map(graph, color, "EXTEND", is_data=False)

    def tinted(ramp: str) -> Source:
        return graph.mix_color(1, pattern, _ramp(graph, ramp, blade[ramp], phase), "MULTIPLY")

    return {
        "Color": tinted("reflectance"),
        "Transmission": tinted("transmittance"),
        "Underside": blade["underside"],
        "Relief": _map(graph, relief, "EXTEND", is_data=True),
        "Relief Depth": blade["reliefDepth"],
    }


def _bark_inputs(graph: Graph, bark: Json, color: Texture, relief: Texture) -> dict[str, Source]:
    weathering = graph.node("ShaderNodeSeparateXYZ", {"Vector": _attribute(graph, "weathering")})
    return {
        "Color": _map(graph, color, "REPEAT", is_data=False),
        "Young Color": bark["youngColor"],
        "Ridge Color": bark["ridgeColor"],
        "Fissure Color": bark["fissureColor"],
        "Relief": _map(graph, relief, "REPEAT", is_data=True),
        "Fissure Depth": bark["fissureDepth"],
        "Maturity": weathering.outputs["X"],
        "Fissuring": weathering.outputs["Y"],
    }


_KINDS = {
    "FLORIGEN_materials_blade": (blade_group, _blade_inputs),
    "FLORIGEN_materials_bark": (bark_group, _bark_inputs),
}


def _textured_surface(graph: Graph, file: PlantFile, description: Json) -> Source:
    core = description["pbrMetallicRoughness"]
    (kind,) = _KINDS.keys() & description["extensions"].keys()
    group, make_inputs = _KINDS[kind]
    extension = description["extensions"][kind]
    inputs = make_inputs(
        graph,
        extension,
        file.textures[core["baseColorTexture"]["index"]],
        file.textures[extension["reliefTexture"]["index"]],
    )
    inputs["Roughness"] = core.get("roughnessFactor", 1.0)
    return graph.value("ShaderNodeGroup", inputs, node_tree=group(), name=SURFACE_NODE)


def make_material(file: PlantFile, description: Json) -> bpy.types.Material:
    core = description["pbrMetallicRoughness"]
    material = bpy.data.materials.new(f"{file.name} {description['name']}")
    graph = empty_graph(material)
    if "extensions" in description:
        surface = _textured_surface(graph, file, description)
    else:
        # Cycles keeps the attribute name "color" for volumes.
        surface = graph.value("ShaderNodeBsdfDiffuse", {"Color": _attribute(graph, "plain_color")})
    graph.node("ShaderNodeOutputMaterial", {"Surface": surface})
    graph.arrange()
    # What the solid viewport shows.
    material.diffuse_color = core.get("baseColorFactor", (0.35, 0.3, 0.25, 1))
    return material
