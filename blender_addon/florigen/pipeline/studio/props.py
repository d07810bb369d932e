"""The meshes of the landscape: plants from the library's stage/ folder, and earth."""

from collections.abc import Sequence
from functools import lru_cache

import bpy
import numpy as np

from ...engine.commands import generate
from ...engine.plant_file import Json, PlantFile
from ...importer.material_edits import SURFACE_NODE
from ...importer.material_specs import material_specs
from ...importer.materials import make_material
from ...importer.meshes import make_mesh
from ...nodes.graph import Graph, empty_graph
from .sky import add_haze
from .tints import tinted


def _simplify(material: bpy.types.Material) -> None:
    """Props fill most of the frame and are never near, so they get a cheap shader, with haze."""
    graph = Graph(material.node_tree)
    surface = graph.tree.nodes[SURFACE_NODE]
    if "Transmission" in surface.inputs:
        tint = graph.value("ShaderNodeAttribute", attribute_name="tint", attribute_type="INSTANCER")

        def lobe(kind: str, control: str) -> bpy.types.NodeSocket:
            color = tinted(graph, surface.inputs[control].links[0].from_socket, tint)
            # The grey stands in for the gloss.
            color = graph.mix_color(float(control == "Color"), color, (0.015,) * 3, "ADD")
            return graph.value(kind, {"Color": color})

        reflection = lobe("ShaderNodeBsdfDiffuse", "Color")
        shader = graph.add_shaders(reflection, lobe("ShaderNodeBsdfTranslucent", "Transmission"))
        graph.feed(surface.outputs["Shader"].links[0].to_node, {"Surface": shader})
    add_haze(material)


@lru_cache(maxsize=32)
def _file_of(name: str, *options: str) -> PlantFile:
    """Cached, since a batch builds the same stage many times."""
    return generate(f"stage/{name}", options)


def grow_prop(name: str, variants: int, options: Sequence[str]) -> list[bpy.types.Mesh]:
    """A prop's file sets `instancing = "none"`, so each variant is one mesh."""
    files = [_file_of(name, f"--seed={seed}", *options) for seed in range(variants)]
    specs = material_specs(files[0])
    made = {spec: make_material(spec) for spec in dict.fromkeys(specs)}
    materials = [made[spec] for spec in specs]
    meshes = [make_mesh(file.name, file.prototypes[0].parts, materials) for file in files]
    for material in meshes[0].materials:
        _simplify(material)
    return meshes


def _earth_material(brightness: float) -> bpy.types.Material:
    material = bpy.data.materials.new("Earth")
    graph = empty_graph(material)
    place = graph.node("ShaderNodeNewGeometry").outputs["Position"]

    def noise(scale: float, detail: float) -> bpy.types.NodeSocket:
        inputs = {"Vector": place, "Scale": scale, "Detail": detail, "Roughness": 0.75}
        return graph.value("ShaderNodeTexNoise", inputs)

    grit = noise(260, 3)
    dryness = graph.smoothstep(0.3, 0.75, graph.mix(0.5, noise(5, 3), grit))
    color = graph.mix_color(dryness, (0.03, 0.02, 0.013), (0.13, 0.095, 0.06))
    color = graph.vector_math("MULTIPLY", color, (brightness,) * 3)
    normal = graph.value("ShaderNodeBump", {"Height": grit, "Distance": 0.004})
    inputs = {"Color": color, "Roughness": 1, "Normal": normal}
    graph.finish({"Surface": graph.value("ShaderNodeBsdfDiffuse", inputs)})
    return material


def make_earth(shapes: Sequence[Json], *, is_stone: bool) -> list[bpy.types.Mesh]:
    """A mesh of quads for each grid of points."""
    material = bpy.data.materials.get("Earth") or _earth_material(3 if is_stone else 1)
    meshes = []
    for shape in shapes:
        index = np.arange(len(shape["points"])).reshape(-1, shape["columns"])
        quads = np.stack((index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]), axis=-1)
        mesh = bpy.data.meshes.new("Earth")
        mesh.from_pydata(shape["points"].tolist(), [], quads.reshape(-1, 4).tolist())
        mesh.shade_smooth()
        mesh.materials.append(material)
        meshes.append(mesh)
    return meshes
