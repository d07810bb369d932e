"""A plain colour map for Blender's exporters, which cannot look into a node group.

They find a texture only where an Image Texture node feeds a Principled BSDF in the material's own
tree. No renderer reads these nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass

import bpy
import numpy as np

from ..colour import choose_colour_space
from ..engine.plant_file import Material, Part, PlantFile, Texture
from ..nodes.graph import Graph
from ..nodes.retracing import require_same
from .images import content_of, find_image, load_image, name_content, pixels_of

_FRAME = "For exporters"
_IMAGE, _PRINCIPLED, _OUTPUT, _GLTF = (f"Export {n}" for n in ("Color", "BSDF", "Output", "glTF"))
EXPORT_NODES = {_FRAME, _IMAGE, _PRINCIPLED, _OUTPUT, _GLTF}
_GLTF_GROUP = "glTF Material Output"  # the glTF add-on's name for it
_SAMPLES = 2000
_PLAIN_SHAPE = (4, 4, 4)  # the rows, columns and channels of a map of one colour


@dataclass(frozen=True)
class ExportColor:
    """A map, if any, times a tint."""

    texture: Texture | None
    tint: tuple[float, ...] = (1, 1, 1)


def _parts_of(file: PlantFile, material: Material) -> list[Part]:
    parts = [part for prototype in file.all_prototypes for part in prototype.parts]
    parts += [animated.part for animated in file.animated_objects]
    for growth in (each.growth for each in file.animations if each.growth):
        parts += [part for batch in growth.batches for part in batch.parts]
        parts += growth.wood[0] if growth.wood else []
    return [p for p in parts if file.materials[p.material]["signature"] == material["signature"]]


def _bark_color(file: PlantFile, bark: Material) -> ExportColor:
    """The colour that the oldest wood has reached. By count, twigs would outweigh a trunk."""
    woods = [p.weathering for p in _parts_of(file, bark) if p.weathering is not None]
    if max((int(each[:, 0].max(initial=0)) for each in woods), default=255) < 128:
        return ExportColor(None, tuple(bark["youngColor"]))
    return ExportColor(bark["matureTexture"])


def export_color(file: PlantFile, material: Material) -> ExportColor:
    if material["kind"] == "bark":
        return _bark_color(file, material)
    tint = tuple(material.get("baseColorFactor", (1, 1, 1))[:3])
    if material["kind"] in ("flesh", "plain"):
        colors = [part.colors for part in _parts_of(file, material) if part.colors is not None]
        if colors:
            every = np.concatenate(colors)
            tint = tuple(np.median(every[:: 1 + len(every) // _SAMPLES], axis=0).round(2).tolist())
    return ExportColor(material.get("baseColorTexture"), tint)


def _tinted(pixels: np.typing.NDArray[np.float32], tint: tuple[float, ...]) -> None:
    """Tints the pixels in place. They are 8-bit sRGB, so a table for each channel is exact."""
    levels = np.arange(256) / 255
    linear = np.where(levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    for channel, factor in enumerate(tint):
        table = np.interp(linear * factor, linear, levels).astype(np.float32)
        pixels[channel::4] = table[(pixels[channel::4] * 255 + 0.5).astype(np.uint8)]


def _content(color: ExportColor) -> str:
    if color.texture and color.tint == (1, 1, 1):
        return color.texture.hash
    return f"{color.texture.hash if color.texture else ''} {color.tint}"


def _baked_pixels(color: ExportColor) -> np.typing.NDArray[np.float32]:
    pattern = load_image(color.texture, is_data=False) if color.texture else None
    has_pixels = pattern and pattern.size[0]
    pixels = pixels_of(pattern) if has_pixels else np.ones(_PLAIN_SHAPE, np.float32)
    _tinted(pixels.ravel(), color.tint)
    return pixels


def export_image(name: str, color: ExportColor) -> bpy.types.Image:
    """FBX and OBJ cannot multiply a map by a colour, so the tint is baked in."""
    content = _content(color)
    if color.texture and content == color.texture.hash:
        return load_image(color.texture, is_data=False)
    if image := find_image(content):
        return image
    pixels = _baked_pixels(color)
    height, width, _ = pixels.shape
    image = bpy.data.images.new(
        "Florigen bake", width, height, alpha=bool(pixels[..., 3].min() < 1)
    )
    choose_colour_space(image)
    image.pixels.foreach_set(pixels.ravel())
    image.pack()
    # Loaded again from its bytes, since the USD exporter misnames an image that Blender made.
    baked = Texture(f"{name} export", content, image.packed_file.data)
    bpy.data.images.remove(image)
    return load_image(baked, is_data=False)


def plan_export_update(
    material: bpy.types.Material, color: ExportColor, roughness: float
) -> Callable[[], None]:
    """What bakes another tint into the material's own image. Raises OtherTreeError."""
    nodes, content = material.node_tree.nodes, _content(color)
    require_same(EXPORT_NODES.issubset(nodes.keys()) and nodes[_IMAGE].image)
    image = nodes[_IMAGE].image
    if is_new := content_of(image) != content:
        (old_map, old_tint, _), (new_map, new_tint, _) = (
            each.partition(" ") for each in (content_of(image), content)
        )
        require_same(old_tint and new_tint and old_map == new_map)
        require_same(image.users == 1 and not image.library and image.packed_file)

    def update() -> None:
        nodes[_PRINCIPLED].inputs["Roughness"].default_value = roughness
        if is_new:
            image.pixels.foreach_set(_baked_pixels(color).ravel())
            name_content(image, content, "png")
            image.pack()
            # Undo restores the packed file, but would keep these.
            image.buffers_free()

    return update


def _gltf_group() -> bpy.types.NodeTree:
    if (group := bpy.data.node_groups.get((_GLTF_GROUP, None))) is None:
        group = bpy.data.node_groups.new(_GLTF_GROUP, "ShaderNodeTree")
        group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
        group.interface.new_socket("Thickness", socket_type="NodeSocketFloat")
    return group


def _add_nodes(tree: bpy.types.NodeTree) -> None:
    graph, shown = Graph(tree), tree.get_output_node("ALL")
    frame = graph.node("NodeFrame", name=_FRAME, label=_FRAME)
    color = graph.value("ShaderNodeTexImage", name=_IMAGE)
    shader = graph.value("ShaderNodeBsdfPrincipled", {"Base Color": color}, name=_PRINCIPLED)
    # The OBJ exporter wants an output of its own.
    graph.node("ShaderNodeOutputMaterial", {"Surface": shader}, name=_OUTPUT)
    # Without this node, the glTF exporter drops every node that a renderer would not read.
    graph.node("ShaderNodeGroup", node_tree=_gltf_group(), name=_GLTF)
    for column, name in enumerate((_IMAGE, _PRINCIPLED, _OUTPUT, _GLTF)):
        tree.nodes[name].location, tree.nodes[name].parent = (300 * column - 600, 500), frame
    if shown:
        shown.is_active_output = True
        # The glTF exporter needs a link to the active output, and accepts a muted one.
        if not shown.inputs["Volume"].is_linked:
            tree.links.new(shader, shown.inputs["Volume"]).is_muted = True


def set_export_nodes(
    material: bpy.types.Material, image: bpy.types.Image, roughness: float, *, is_cut_out: bool
) -> None:
    nodes = material.node_tree.nodes
    if not EXPORT_NODES.issubset(nodes.keys()):
        for name in EXPORT_NODES.intersection(nodes.keys()):
            nodes.remove(nodes[name])
        _add_nodes(material.node_tree)
    nodes[_IMAGE].image = image
    nodes[_PRINCIPLED].inputs["Roughness"].default_value = roughness
    if is_cut_out:
        material.node_tree.links.new(
            nodes[_IMAGE].outputs["Alpha"], nodes[_PRINCIPLED].inputs["Alpha"]
        )


def copy_export_nodes(fresh: bpy.types.Material, kept: bpy.types.Material) -> None:
    nodes = fresh.node_tree.nodes
    if _IMAGE in nodes:
        roughness = nodes[_PRINCIPLED].inputs["Roughness"].default_value
        is_cut_out = nodes[_PRINCIPLED].inputs["Alpha"].is_linked
        set_export_nodes(kept, nodes[_IMAGE].image, roughness, is_cut_out=is_cut_out)
