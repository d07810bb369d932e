"""Skies, and the haze that they put before distant things."""

import math
from collections.abc import Mapping
from functools import partial

import bpy

from ...nodes.graph import Graph, Source, empty_graph, shader_group
from ..compatibility import physical_sky
from .tints import tinted

# Behind the photographer's left shoulder: its azimuth and elevation, in degrees.
USUAL_SUN = (-117.0, 27.0)
SUN_AZIMUTH, SUN_ELEVATION = map(math.radians, USUAL_SUN)
_HAZE_GROUP = "Florigen Haze"
# Metres of air that hide 63% of what lies behind.
HAZE_DISTANCE = 2200.0
_CLOUD_RADIANCE = (11.5, 11.2, 11.0)
_OVERCAST_HORIZON = (0.76, 0.79, 0.84)

# A white balance, which is on the light so that an EXR has it too.
Tint = tuple[float, float, float]
NEUTRAL = (1.0, 1.0, 1.0)


def _sky(graph: Graph, direction: Source | None, tint: Tint) -> Source:
    """The sky in the direction of view, with the sun; or in another direction, without it."""
    node = graph.node(
        "ShaderNodeTexSky",
        {},
        sun_disc=direction is None,
        sun_elevation=SUN_ELEVATION,
        sun_rotation=SUN_AZIMUTH,
        ozone_density=1.5,
        **physical_sky(aerosols=1.5),
    )
    if direction is not None:
        graph.feed(node, {"Vector": direction})
    return tinted(graph, node.outputs["Color"], tint)


def _cloud_cover(graph: Graph, direction: Source, clear: float, covered: float) -> Source:
    """Drawn-out cloud on a plane overhead, between two levels of a noise."""
    rise = graph.xyz(direction)[2]
    on_plane = graph.vector_math("DIVIDE", direction, graph.add(rise, 0.16))
    mapping = {"Location": (3, 1, 0), "Rotation": (0, 0, 0.5), "Scale": (1.5, 0.7, 1)}
    placed = graph.value("ShaderNodeMapping", {"Vector": on_plane} | mapping, vector_type="TEXTURE")
    inputs = {"Vector": placed, "Scale": 0.9, "Detail": 8, "Roughness": 0.62, "Distortion": 0.35}
    wisps = graph.value("ShaderNodeTexNoise", inputs, noise_dimensions="2D")
    cover = graph.smoothstep(clear, covered, wisps)
    return graph.multiply(cover, graph.smoothstep(0, 0.12, rise))


def new_world(scene: bpy.types.Scene, name: str) -> Graph:
    scene.world = bpy.data.worlds.new(name)
    return empty_graph(scene.world)


def background(graph: Graph, color: Source, strength: Source = 1) -> Source:
    return graph.value("ShaderNodeBackground", {"Color": color, "Strength": strength})


def add_sky(scene: bpy.types.Scene, tint: Tint) -> None:
    graph = new_world(scene, "Sky")
    sky = _sky(graph, None, tint)
    # A low sun reddens the clouds more than the sky.
    pairs = zip(_CLOUD_RADIANCE, tint, strict=True)
    cloud = [white * share**3 / tint[0] ** 3 for white, share in pairs]
    direction = graph.node("ShaderNodeTexCoord").outputs["Generated"]
    clouded = graph.mix_color(_cloud_cover(graph, direction, 0.48, 0.85), sky, cloud)
    # Only the camera sees the clouds: every light sample would pay for their noise.
    is_seen = graph.node("ShaderNodeLightPath").outputs["Is Camera Ray"]
    surface = graph.mix_shaders(is_seen, background(graph, sky), background(graph, clouded))
    graph.finish({"Surface": surface})
    scene.world.cycles.sampling_method = "MANUAL"
    scene.world.cycles.sample_map_resolution = 256
    shader_group(_HAZE_GROUP, {}, partial(_haze, tint=tint))


def add_overcast(scene: bpy.types.Scene) -> None:
    """The CIE's overcast sky, three times as bright overhead as at the horizon."""
    graph = new_world(scene, "Overcast")
    direction = graph.node("ShaderNodeTexCoord").outputs["Generated"]
    rise = graph.xyz(direction)[2]
    strength = graph.multiply_add(graph.maximum(rise, 0), 2, 1)
    # The camera sees it darker, as through a graduated filter, and with clouds.
    seen = graph.multiply_add(_cloud_cover(graph, direction, 0.3, 0.7), -0.66, 1)
    is_seen = graph.node("ShaderNodeLightPath").outputs["Is Camera Ray"]
    strength = graph.mix(is_seen, strength, seen)
    graph.finish({"Surface": background(graph, _OVERCAST_HORIZON, strength)})
    shader_group(_HAZE_GROUP, {}, lambda haze, _: haze.emission(_OVERCAST_HORIZON))


def move_sun(scene: bpy.types.Scene, azimuth: float, elevation: float) -> None:
    for tree in (scene.world.node_tree, shader_group(_HAZE_GROUP, {}, _haze)):
        for node in tree.nodes:
            if node.type == "TEX_SKY":
                node.sun_rotation = math.radians(azimuth)
                node.sun_elevation = math.radians(elevation)


def add_white_room(scene: bpy.types.Scene) -> None:
    """Even light with no tone curve, so that a diagram shows its own colours on white."""
    graph = new_world(scene, "White room")
    graph.finish({"Surface": background(graph, (1, 1, 1))})
    scene.cycles.film_exposure = 1
    scene.view_settings.use_curve_mapping = False
    scene.camera.data.dof.use_dof = False


def _clearness(graph: Graph) -> Source:
    path = graph.node("ShaderNodeLightPath").outputs
    depth = graph.multiply(path["Ray Length"], path["Is Camera Ray"])
    return graph.math("EXPONENT", graph.divide(depth, -HAZE_DISTANCE))


def _haze(graph: Graph, _: Mapping[str, Source], tint: Tint = NEUTRAL) -> Source:
    """Blue nearby, and far off the colour of the horizon, so that the ground has no edge."""
    incoming = graph.node("ShaderNodeNewGeometry").outputs["Incoming"]
    rise = graph.vector_math("MULTIPLY_ADD", _clearness(graph), (0, 0, 0.078), (0, 0, 0.002))
    horizon = graph.vector_math("MULTIPLY_ADD", incoming, (-1, -1, 0), rise)
    return graph.emission(_sky(graph, graph.vector_math("NORMALIZE", horizon), tint))


def through_haze(graph: Graph, material: bpy.types.Material, surface: Source) -> Source:
    """Fades a surface into the sky's colour with distance, at far less cost than a volume."""
    clear = _clearness(graph)
    haze = graph.value("ShaderNodeGroup", node_tree=shader_group(_HAZE_GROUP, {}, _haze))
    material.cycles.emission_sampling = "NONE"
    return graph.mix_shaders(clear, haze, surface)


def add_haze(material: bpy.types.Material) -> None:
    graph = Graph(material.node_tree)
    output = graph.tree.get_output_node("CYCLES")
    surface = output.inputs["Surface"].links[0].from_socket
    graph.feed(output, {"Surface": through_haze(graph, material, surface)})
    graph.arrange()
