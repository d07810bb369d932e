"""Turf underfoot and trees behind. The generator grows them from the library's stage/ folder."""

import math
from dataclasses import replace

import bpy
import numpy as np
from numpy.typing import NDArray

from ..generator import generate
from ..glb import Instances
from ..importer import make_plant_meshes
from ..instancer import make_instancer
from ..materials import SURFACE_NODE
from ..nodes import Graph, socket
from .camera import View
from .ground import meadow_tint
from .sky import through_haze

Values = NDArray[np.float64]

_TUFTS = 45_000
_GROVES = 46
_TREES_A_GROVE = 12


def _weather(material: bpy.types.Material, *, tinted: bool) -> None:
    graph = Graph(material.node_tree)
    surface = graph.tree.nodes[SURFACE_NODE]
    if tinted:
        tint = meadow_tint(graph)
        for control in surface.inputs:
            if control.name in ("Color", "Transmission"):
                color = graph.mix_color(1, control.links[0].from_socket, tint, "MULTIPLY")
                graph.feed(surface, {control.name: color})
    shader = socket(surface.outputs, "Shader")
    graph.feed(shader.links[0].to_node, {"Surface": through_haze(graph, material, shader)})
    # A prop is never near enough for its relief to show.
    graph.tree.links.remove(socket(surface.inputs, "Relief").links[0])
    graph.arrange()


def _grow(prop: str, variants: int, *, tinted: bool) -> list[bpy.types.Mesh]:
    """A prop's file sets `instancing = "none"`, so each variant is one mesh."""
    files = [generate(f"stage/{prop}", [f"--seed={seed}"]) for seed in range(variants)]
    prototypes = [prototype for file in files for prototype in file.prototypes]
    meshes = make_plant_meshes(replace(files[0], prototypes=prototypes))
    for material in meshes[0].materials:
        _weather(material, tinted=tinted)
    return meshes


def _scatter(
    scene: bpy.types.Scene, name: str, meshes: list[bpy.types.Mesh], places: Values, scales: Values
) -> None:
    random = np.random.default_rng(len(places))
    half_turns = random.uniform(0, math.pi, len(places))
    rotations = np.zeros((len(places), 4), np.float32)
    rotations[:, 0], rotations[:, 3] = np.cos(half_turns), np.sin(half_turns)
    ids = random.integers(0, 2**32, len(places), np.uint32)
    shares = [slice(first, None, len(meshes)) for first in range(len(meshes))]
    instances = [
        Instances(places[s].astype(np.float32), rotations[s], scales[s].astype(np.float32), ids[s])
        for s in shares
    ]
    scene.collection.objects.link(make_instancer(name, meshes, instances))


def _before_camera(view: View, depths: Values, sides: Values) -> Values:
    """Points on the ground; a side of 1 is at the frame's right edge."""
    x = view.x + sides * view.half_width * depths
    return np.column_stack((x, depths - view.distance, np.zeros_like(x)))


def add_turf(scene: bpy.types.Scene, view: View) -> None:
    random = np.random.default_rng(1)
    # Shorter round a small plant, which it would hide.
    size = min(1.0, view.plant_size / 1.6)
    near, far = view.height, view.height + 110 * view.height
    # Densest where the camera is near; further off, wider tufts cover as much.
    depths = near + (far - near) * random.random(_TUFTS) ** 1.9
    places = _before_camera(view, depths, random.uniform(-1.25, 1.25, _TUFTS))
    waves = random.normal(0, 0.9 / size, (2, 9))
    lushness = np.sin(places[:, :2] @ waves + random.uniform(0, math.tau, 9)).sum(axis=1) / 2
    heights = size * 0.8 * np.exp(0.25 * lushness + random.normal(0, 0.2, _TUFTS))
    widths = size * np.maximum(1, depths / (18 * view.height)) * random.uniform(0.8, 1.3, _TUFTS)
    scales = np.column_stack((widths, widths, np.minimum(heights, 1.5 * size)))
    _scatter(scene, "Turf", _grow("turf", 4, tinted=True), places, scales)


def add_treeline(scene: bpy.types.Scene, view: View) -> None:
    random = np.random.default_rng(4)
    depths = view.distance + 130 * 5 ** random.random(_GROVES)
    sides = random.permutation(np.linspace(-1.3, 1.3, _GROVES))
    groves = _before_camera(view, depths, sides * max(1, 0.3 / view.half_width))
    places = np.repeat(groves, _TREES_A_GROVE, axis=0)
    places[:, :2] += random.normal(0, 9, (len(places), 2))
    heights = random.uniform(0.3, 1.1, len(places))
    # The small ones are sunk to their crowns, as the scrub at a wood's edge.
    places[:, 2] = -4 * np.clip(0.9 - heights, 0, 0.3)
    widths = (0.5 + 0.7 * heights) * random.uniform(0.9, 1.4, len(places))
    scales = np.column_stack((widths, widths, heights))
    _scatter(scene, "Treeline", _grow("treeline", 3, tinted=False), places, scales)
