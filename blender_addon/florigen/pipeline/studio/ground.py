"""The ground: soil and thatch under the turf, and a meadow's colours beyond it."""

import bpy

from ...nodes.graph import Graph, Source, empty_graph
from .camera import View
from .sky import through_haze

_REACH = 20_000.0


def _noise(graph: Graph, size: float, detail: float) -> Source:
    position = graph.node("ShaderNodeNewGeometry").outputs["Position"]
    inputs = {"Vector": position, "Scale": 1 / size, "Detail": detail, "Roughness": 0.65}
    return graph.value("ShaderNodeTexNoise", inputs, noise_dimensions="2D")


def _water(graph: Graph) -> Source:
    """A still, peaty pond."""
    ripples = graph.value("ShaderNodeBump", {"Height": _noise(graph, 0.35, 1), "Distance": 0.004})
    inputs = {"Base Color": (0.008, 0.012, 0.005), "Roughness": 0.03, "IOR": 1.33}
    return graph.value("ShaderNodeBsdfPrincipled", inputs | {"Normal": ripples})


def _soil(graph: Graph, view: View, *, is_mown: bool) -> Source:
    litter = graph.smoothstep(0.35, 0.7, _noise(graph, 0.05, 3))
    near = graph.mix_color(litter, (0.025, 0.03, 0.01), (0.11, 0.1, 0.035))
    distance = graph.node("ShaderNodeCameraData").outputs["View Distance"]
    remote = graph.smoothstep(view.distance, 3 * view.distance, distance)
    dryness = graph.smoothstep(0.35, 0.7, _noise(graph, 25, 2))
    meadow = graph.mix_color(dryness, (0.15, 0.21, 0.04), (0.27, 0.27, 0.08))
    # Short blades catch less of a low sun.
    meadow = graph.mix_color(0.4 * is_mown, meadow, (0, 0, 0))
    return graph.diffuse(graph.mix_color(remote, near, meadow))


def _leaf_mould(graph: Graph) -> Source:
    leaves = graph.smoothstep(0.35, 0.7, _noise(graph, 0.08, 3))
    return graph.diffuse(graph.mix_color(leaves, (0.018, 0.013, 0.008), (0.1, 0.065, 0.035)))


def _sand(graph: Graph) -> Source:
    drifts = graph.smoothstep(0.3, 0.7, _noise(graph, 2.5, 6))
    grit = _noise(graph, 0.03, 3)
    color = graph.mix_color(graph.mix(0.5, drifts, grit), (0.2, 0.145, 0.09), (0.45, 0.36, 0.25))
    height = graph.multiply_add(_noise(graph, 0.5, 3), 12, grit)
    normal = graph.value("ShaderNodeBump", {"Height": height, "Distance": 0.008})
    return graph.value("ShaderNodeBsdfDiffuse", {"Color": color, "Normal": normal})


def add_ground(scene: bpy.types.Scene, view: View, kind: str = "meadow") -> bpy.types.Object:
    """`kind` is a species' `ground`."""
    material = bpy.data.materials.new("Ground")
    graph = empty_graph(material)
    own = {"water": _water, "woodland": _leaf_mould, "sand": _sand}.get(kind)
    surface = own(graph) if own else _soil(graph, view, is_mown=kind == "lawn")
    graph.finish({"Surface": through_haze(graph, material, surface)})
    return add_floor(scene, material)


def add_floor(scene: bpy.types.Scene, material: bpy.types.Material | None) -> bpy.types.Object:
    # In rings, since a ray loses precision on a face that is kilometres wide.
    reaches = [_REACH / 8**ring for ring in range(6)]
    corners = [(x * r, y * r, 0) for r in reaches for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    innermost = len(corners) - 4
    faces = [
        (ring + k, ring + (k + 1) % 4, ring + 4 + (k + 1) % 4, ring + 4 + k)
        for ring in range(0, innermost, 4)
        for k in range(4)
    ]
    mesh = bpy.data.meshes.new("Ground")
    mesh.from_pydata(corners, [], [*faces, range(innermost, innermost + 4)])
    mesh.materials.append(material)
    ground = bpy.data.objects.new("Ground", mesh)
    scene.collection.objects.link(ground)
    return ground
