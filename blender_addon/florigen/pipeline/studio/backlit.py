"""A dark studio, with two lamps behind the plant and a weak one before it."""

import math

import bpy
from mathutils import Vector

from ...colour import scene_linear
from ...nodes.graph import empty_graph
from .camera import focus_of
from .sky import background, new_world

_DARKNESS = (0.004, 0.0045, 0.006)
_FLOOR = (0.012, 0.012, 0.014)
# Each lamp's direction from the plant, its width over its distance, its irradiance and its colour.
_LAMPS = {
    "Key": ((-0.5, 1, 0.62), 0.35, 11.0, (1, 0.95, 0.86)),
    "Rim": ((0.95, 0.8, 0.4), 0.3, 4.5, (0.85, 0.92, 1)),
    "Fill": ((0.5, -1, 0.45), 1.0, 1.1, (1, 1, 1)),
}


def add_studio_lights(scene: bpy.types.Scene, plant_size: float, centre: Vector | None) -> None:
    """Lengths are in the scene's units. Without a centre, the lamps aim at what is in focus."""
    graph = new_world(scene, "Studio")
    graph.finish({"Surface": background(graph, _DARKNESS)})
    target, distance = focus_of(scene.camera) if centre is None else centre, 2.5 * plant_size
    for name, (way, width, irradiance, color) in _LAMPS.items():
        lamp = bpy.data.lights.new(name, "AREA")
        lamp.shape, lamp.size, lamp.color = "DISK", width * distance, scene_linear(color)
        lamp.energy = math.pi * irradiance * distance**2
        holder = bpy.data.objects.new(name, lamp)
        holder.location = target + Vector(way).normalized() * distance
        holder.rotation_euler = Vector(way).to_track_quat("Z", "Y").to_euler()
        holder.visible_camera = False
        scene.collection.objects.link(holder)


def studio_floor(plant_size: float) -> bpy.types.Material:
    """A floor that fades into the dark, and so has no horizon."""
    material = bpy.data.materials.new("Floor")
    graph = empty_graph(material)
    place = graph.node("ShaderNodeNewGeometry").outputs["Position"]
    away = graph.smoothstep(0.3 * plant_size, 1.6 * plant_size, graph.vector_math("LENGTH", place))
    darkness = graph.emission(_DARKNESS)
    graph.finish({"Surface": graph.mix_shaders(away, graph.diffuse(_FLOOR), darkness)})
    material.cycles.emission_sampling = "NONE"
    return material
