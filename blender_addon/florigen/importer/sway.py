"""Wind: one hidden object poses all bones, and modifiers carry meshes, hair and instances along."""

from collections.abc import Iterable

import bpy

from ..compatibility import HAS_FREE_NORMALS, NORMALS
from ..engine.plant_file import Ids, Sway
from ..nodes.clock import Clock
from ..nodes.geometry import MATRIX, VECTOR, GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, use_group
from .meshes import make_points, new_object, set_attributes


def _product(graph: GeometryGraph, outer: Source, inner: Source) -> Source:
    return graph.value("FunctionNodeMatrixMultiply", {"Matrix": outer, "Matrix_001": inner})


def _local_motion(
    graph: GeometryGraph, gusts: Source, sway: Sway, clock: Clock, flexibility: Source
) -> Source:
    length = sway.samples.shape[1]
    time = graph.subtract(clock.count(graph, 1), graph.attribute("delay", "FLOAT"))
    step = graph.multiply(time, length / sway.period)
    start = graph.multiply(graph.attribute("track", "INT"), length)
    indices = [
        graph.add(start, graph.math("FLOORED_MODULO", graph.math(way, step), length))
        for way in ("FLOOR", "CEIL")
    ]

    def now(key: str, kind: str) -> Source:
        first, second = (graph.sample(gusts, key, kind, index) for index in indices)
        return graph.mix_as(kind, graph.math("FRACT", step), first, second)

    lever, twist = (graph.attribute(key, VECTOR) for key in ("lever", "twist"))
    lever = graph.vector_math("MULTIPLY", lever, flexibility)
    bend = graph.vector_math("CROSS_PRODUCT", lever, now("position", VECTOR))
    turn = graph.vector_math("MULTIPLY_ADD", twist, now("shake", "FLOAT"), bend)
    angle = graph.vector_math("LENGTH", turn)
    rotation = graph.value("FunctionNodeAxisAngleToRotation", {"Axis": turn, "Angle": angle})
    pivot = graph.value("GeometryNodeInputPosition")
    shift = graph.vector_math("SUBTRACT", pivot, graph.rotate(pivot, rotation))
    return graph.value("FunctionNodeCombineTransform", {"Translation": shift, "Rotation": rotation})


def _count_rounds(parents: Ids) -> int:
    count = 0
    while parents.any():
        parents, count = parents[parents], count + 1
    return count


def pose_bones(
    graph: GeometryGraph,
    points: bpy.types.Mesh,
    geometry: Source,
    sway: Sway,
    clock: Clock,
    flexibility: Source = (1, 1, 1),
) -> Source:
    """Makes each point a bone, whose `motion` attribute is its matrix from rest to its pose."""
    set_attributes(points, "POINT", parent=sway.parents, lever=sway.levers, twist=sway.twists)
    set_attributes(points, "POINT", track=sway.tracks, delay=sway.delays)
    samples = sway.samples.reshape(-1, 4)
    winds = make_points(f"{points.name} gusts", samples[:, :3], shake=samples[:, 3])
    gusts = graph.geometry_of(new_object(winds))
    motion = _local_motion(graph, gusts, sway, clock, flexibility)
    bones = graph.store(geometry, "motion", MATRIX, motion)
    # Pointer jumping: each round applies the parent's motion and then skips to the parent's parent,
    # so a chain of n bones needs log n rounds.
    parent = graph.attribute("parent", "INT")
    for _ in range(_count_rounds(sway.parents)):
        inherited = graph.sample(bones, "motion", MATRIX, parent)
        grandparent = graph.sample(bones, "parent", "INT", parent)
        motion = _product(graph, inherited, graph.attribute("motion", MATRIX))
        bones = graph.store(bones, "motion", MATRIX, motion)
        bones = graph.store(bones, "parent", "INT", grandparent)
    return bones


def _make_bones(name: str, sway: Sway, clock: Clock) -> bpy.types.Object:
    points = make_points(f"{name} bones", sway.pivots)
    owner, graph = new_object(points), GeometryGraph(points.name)
    add_modifier(owner, graph, pose_bones(graph, points, graph.input(), sway, clock))
    return owner


def _sway_group(name: str, bones: bpy.types.Object, kind: str) -> bpy.types.NodeTree:
    graph = GeometryGraph(f"{name} sway of {kind}")
    bone = graph.attribute("bone", "INT")
    motion = graph.sample(graph.geometry_of(bones), "motion", MATRIX, bone)
    geometry = graph.input()
    if kind == "instances":
        moved = _product(graph, motion, graph.value("GeometryNodeInstanceTransform"))
        inputs = {"Instances": geometry, "Transform": moved}
        geometry = graph.value("GeometryNodeSetInstanceTransform", inputs)
    else:
        position = graph.transform_point(graph.value("GeometryNodeInputPosition"), motion)
        geometry = graph.set_position(geometry, position)
    if kind == "meshes" and HAS_FREE_NORMALS:
        inputs = {"Direction": graph.attribute(NORMALS, VECTOR), "Transform": motion}
        normal = graph.value("FunctionNodeTransformDirection", inputs)
        geometry = graph.store(geometry, NORMALS, VECTOR, normal)
    return graph.finish({"Geometry": geometry})


def add_sway(name: str, sway: Sway, clock: Clock, objects: Iterable[bpy.types.Object]) -> None:
    """Adds the sway modifier to each of the objects that has a `bone` attribute."""
    tied = [each for each in objects if "bone" in each.data.attributes]
    if not tied:
        return
    bones = _make_bones(name, sway, clock)
    groups: dict[str, bpy.types.NodeTree] = {}
    for owner in tied:
        kind = "hair" if owner.type == "CURVES" else "meshes"
        kind = "instances" if "prototype" in owner.data.attributes else kind
        if kind not in groups:
            groups[kind] = _sway_group(name, bones, kind)
        use_group(owner, groups[kind], "sway")
