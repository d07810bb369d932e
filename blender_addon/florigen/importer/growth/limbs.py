"""Keyed joints, and the wood and hair that follow them."""

import bpy
import numpy as np

from ...compatibility import HAS_FREE_NORMALS, NORMALS
from ...engine.plant_file import JointBindings, Joints
from ...nodes.geometry import COLOR, MATRIX, ROTATION, VECTOR, GeometryGraph
from ...nodes.graph import Source
from ...nodes.modifiers import add_modifier
from ..meshes import make_points, new_object, set_attributes, starts_of
from ..plant_space import AXES
from ..sway import Swaying
from .clock import GrowthClock

# A limb bends as much more easily as it is thinner, down to this share of its final girth.
_LEAST_GIRTH = 0.05
# What each joint has at each of its keys. The shares are of its girth, maturity and fissuring.
_KEYED = (("position", VECTOR), ("turn", ROTATION), ("shares", VECTOR))


def _sway_joints(
    graph: GeometryGraph, points: bpy.types.Mesh, geometry: Source, swaying: Swaying
) -> Source:
    position, rotation, shares = (graph.attribute(*each) for each in _KEYED)
    flexibility = graph.divide(1, graph.maximum(graph.xyz(shares)[0], _LEAST_GIRTH))
    world = swaying.anchor_matrix(graph, is_own=bool(swaying.sway.placed.any()))
    geometry = swaying.pose(graph, geometry, swaying.store_bones(points), world, flexibility)
    motion = graph.attribute("motion", MATRIX)
    swing = graph.node("FunctionNodeSeparateTransform", {"Transform": motion}).outputs["Rotation"]
    geometry = graph.store(geometry, "turn", ROTATION, graph.chain_rotations(rotation, swing))
    return graph.store(geometry, "position", VECTOR, graph.transform_point(position, motion))


def make_joints(
    name: str, joints: Joints, swaying: Swaying | None, clock: GrowthClock
) -> bpy.types.Object:
    """An object with a point for each joint, which has that joint's values at the current frame."""
    keys = make_points(f"{name} keys", joints.positions, turn=joints.turns, shares=joints.shares)
    points = make_points(
        f"{name} joints",
        np.zeros((len(joints.counts), 3), np.float32),
        first_step=joints.first_steps,
        first_key=starts_of(joints.counts),
        last_key=joints.counts - 1,
    )
    graph = GeometryGraph(points.name)
    source = graph.geometry_of(new_object(keys))
    along = graph.subtract(clock.progress(graph), graph.attribute("first_step", "INT"))
    along = graph.clamp(along, 0, graph.attribute("last_key", "INT"))
    geometry, start = graph.input(), graph.attribute("first_key", "INT")
    for key, kind in _KEYED:
        value = graph.sample_between(source, key, kind, start, along)
        geometry = graph.store(geometry, key, kind, value)
    if swaying:
        geometry = _sway_joints(graph, points, geometry, swaying)
    owner = new_object(points)
    add_modifier(owner, graph, geometry)
    return owner


def _younger_bark(graph: GeometryGraph, maturity: Source, fissuring: Source) -> Source:
    final = graph.node("FunctionNodeSeparateColor", {"Color": graph.attribute("weathering", COLOR)})
    factors = {"Red": maturity, "Green": fissuring, "Blue": 1, "Alpha": maturity}
    channels = {key: graph.multiply(final.outputs[key], factor) for key, factor in factors.items()}
    return graph.value("FunctionNodeCombineColor", channels)


def bind_to_joints(
    owner: bpy.types.Object, bindings: JointBindings, joints: bpy.types.Object
) -> None:
    """Makes each vertex, or each hair, follow its place between two joints."""
    is_hair = owner.type == "CURVES"
    ties = {"joint": bindings.joints, "along": bindings.alongs, "anchor": bindings.anchors}
    set_attributes(owner.data, "CURVE" if is_hair else "POINT", **ties)
    graph = GeometryGraph(owner.name)
    source, along = graph.geometry_of(joints), graph.attribute("along", "FLOAT")
    lower = graph.subtract(graph.attribute("joint", "INT"), 1)
    anchor, turn, shares = (graph.sample_between(source, *each, lower, along) for each in _KEYED)
    girth, maturity, fissuring = graph.xyz(shares)
    at_rest = (graph.attribute(key, VECTOR) for key in ("position", "anchor"))
    offset = graph.rotate(graph.vector_math("SUBTRACT", *at_rest), turn)
    position = graph.vector_math("MULTIPLY_ADD", offset, girth, anchor)
    is_bound = graph.subtract(1, graph.attribute(AXES, "BOOLEAN"))
    geometry = graph.set_position(graph.input(), position, is_bound)
    if is_hair:
        radius = graph.multiply(graph.attribute("radius", "FLOAT"), girth)
        geometry = graph.store(geometry, "radius", "FLOAT", radius)
    elif HAS_FREE_NORMALS:
        normal = graph.rotate(graph.attribute(NORMALS, VECTOR), turn)
        geometry = graph.store(geometry, NORMALS, VECTOR, normal)
    if "weathering" in owner.data.attributes:
        weathering = _younger_bark(graph, maturity, fissuring)
        geometry = graph.store(geometry, "weathering", COLOR, weathering)
    add_modifier(owner, graph, geometry)
