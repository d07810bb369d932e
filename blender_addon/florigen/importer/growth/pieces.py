"""Pieces: twigs and organs that change shape over one step of growth, and follow the joints."""

from collections.abc import Sequence

import bpy
import numpy as np

from ...engine.plant_file import Growth, Ids, PieceBatch, PieceInstances
from ...nodes.geometry import COLOR, ROTATION, VECTOR, GeometryGraph
from ...nodes.graph import Source
from ...nodes.modifiers import add_modifier, use_group
from ..hair import make_hair
from ..meshes import (
    Geometry,
    Materials,
    Objects,
    joined,
    make_mesh,
    make_points,
    new_object,
    phases,
    set_attributes,
)
from .clock import GrowthClock

# What changes over a step: the attribute, its type, and the field of a Part.
_CHANGING = (
    ("position", VECTOR, "positions"),
    ("pivot", VECTOR, "pivots"),
    ("weathering", COLOR, "weathering"),
    ("plain_color", VECTOR, "colors"),
)


def _mix_squares(graph: GeometryGraph, share: Source, first: Source, second: Source) -> Source:
    squares = (graph.multiply(size, size) for size in (first, second))
    return graph.math("SQRT", graph.mix(share, *squares))


def _steps_since_and_left(graph: GeometryGraph, clock: GrowthClock) -> tuple[Source, Source]:
    since = graph.subtract(clock.step(graph), graph.attribute("first_step", "INT"))
    return since, graph.subtract(graph.attribute("steps", "INT"), since)


def _only_current_step(
    graph: GeometryGraph, geometry: Source, clock: GrowthClock, domain: str
) -> Source:
    since, left = _steps_since_and_left(graph, clock)
    is_outside = graph.math("LESS_THAN", since, 0), graph.math("LESS_THAN", left, 0.5)
    return graph.delete(geometry, graph.maximum(*is_outside), domain)


def _has_current_step(graph: GeometryGraph, clock: GrowthClock, domain: str) -> Source:
    since, left = _steps_since_and_left(graph, clock)
    _, most = graph.extremes(graph.input(), graph.minimum(graph.add(since, 1), left), True, domain)
    return graph.math("GREATER_THAN", most, 0.5)


def _split_into_pieces(shape: bpy.types.Object, clock: GrowthClock) -> None:
    """Adds a modifier that makes an instance of each current piece, in its current shape."""
    graph = GeometryGraph(shape.name)
    domain = "CURVE" if shape.type == "CURVES" else "POINT"
    geometry = _only_current_step(graph, graph.input(), clock, domain)
    share = graph.subtract(clock.progress(graph), clock.step(graph))
    now, ends = {}, {}
    for key, kind, _ in _CHANGING:
        if f"from_{key}" in shape.data.attributes:
            ends[key] = [graph.attribute(each, kind) for each in (f"from_{key}", key)]
            now[key] = kind, graph.mix_as(kind, share, *ends[key])
    if "pivot" in ends:
        pairs = zip(ends["position"], ends["pivot"], strict=True)
        offsets = [graph.vector_math("SUBTRACT", *pair) for pair in pairs]
        lengths = (graph.vector_math("LENGTH", each) for each in offsets)
        length, (_, pivot) = _mix_squares(graph, share, *lengths), now.pop("pivot")
        direction = graph.vector_math("NORMALIZE", graph.mix_as(VECTOR, share, *offsets))
        now["position"] = VECTOR, graph.vector_math("MULTIPLY_ADD", direction, length, pivot)
    for key, (kind, value) in now.items():
        geometry = graph.store(geometry, key, kind, value)
    # Each attribute that is left is copied for every piece.
    for key in ("first_step", "steps", *(f"from_{each}" for each in ends)):
        geometry = graph.value("GeometryNodeRemoveAttribute", {"Geometry": geometry, "Name": key})
    inputs = {"Geometry": geometry, "Group ID": graph.attribute("piece", "INT")}
    split = graph.node("GeometryNodeSplitToInstances", inputs, domain=domain).outputs
    numbered = graph.store(split["Instances"], "number", "INT", split["Group ID"], "INSTANCE")
    # Most batches have no current piece, and the switch spares them all of the above.
    choice = {"Switch": _has_current_step(graph, clock, domain), "True": numbered}
    add_modifier(shape, graph, graph.value("GeometryNodeSwitch", choice, input_type="GEOMETRY"))


def _make_shapes(
    name: str, batches: Sequence[PieceBatch], piece_instances: PieceInstances, materials: Materials
) -> Objects:
    """A mesh for each batch, and curves for its hair, with the steps that use each piece."""
    firsts, ends = piece_instances.steps_of_pieces()
    shapes = []

    def add(shape: Geometry, own: Ids, domain: str) -> None:
        if "bone" in shape.attributes:
            shape.attributes.remove(shape.attributes["bone"])
        steps = ends[own] - firsts[own]
        set_attributes(shape, domain, piece=own, first_step=firsts[own], steps=steps)
        shapes.append(new_object(shape))

    for batch in batches:
        mesh = make_mesh(name, batch.parts, materials)
        for key, kind, field in _CHANGING:
            start = joined(batch.start_parts, field)
            if kind != COLOR or not np.array_equal(start, joined(batch.parts, field)):
                set_attributes(mesh, "POINT", **{f"from_{key}": start})
        add(mesh, joined(batch.parts, "bones"), "POINT")
        if batch.hair:
            hair, earlier = batch.hair
            curves = make_hair(name, hair, materials)
            set_attributes(curves, "POINT", from_position=earlier)
            numbers = np.zeros(len(hair.sizes), np.uint32) if hair.bones is None else hair.bones
            add(curves, numbers, "CURVE")
    return shapes


def _make_places(name: str, piece_instances: PieceInstances) -> bpy.types.Mesh:
    to, earlier = piece_instances.places, piece_instances.starts
    return make_points(
        name,
        to.translations,
        from_position=earlier.translations,
        rotation=to.rotations,
        from_rotation=earlier.rotations,
        size=to.scales,
        from_size=earlier.scales,
        piece=piece_instances.numbers,
        joint=to.bones,
        first_step=piece_instances.first_steps,
        steps=piece_instances.counts,
        # Motion blur pairs instances by these, so no two may be equal.
        id=np.arange(len(to.ids), dtype=np.int32),
        instance_phase=phases(to.ids),
        instance_shade=to.shades,
    )


def _place_pieces(
    owner: bpy.types.Object,
    places: bpy.types.Object,
    shapes: Objects,
    joints: bpy.types.Object,
    clock: GrowthClock,
) -> None:
    graph = GeometryGraph(owner.name)
    instances = graph.join(*map(graph.geometry_of, shapes))
    # Geometry nodes have no lookup by id, so each piece gets a point at X = its number.
    spots = graph.value("ShaderNodeCombineXYZ", {"X": graph.attribute("number", "INT")})
    row = graph.value("GeometryNodeInstancesToPoints", {"Instances": instances, "Position": spots})
    wanted = graph.value("ShaderNodeCombineXYZ", {"X": graph.attribute("piece", "INT")})
    index = graph.value("GeometryNodeSampleNearest", {"Geometry": row, "Sample Position": wanted})
    miss = graph.vector_math("DISTANCE", wanted, graph.sample(row, "position", VECTOR, index))

    since = graph.subtract(clock.progress(graph), graph.attribute("first_step", "INT"))
    share = graph.divide(since, graph.attribute("steps", "INT"))

    def ends(key: str, kind: str) -> list[Source]:
        return [graph.attribute(each, kind) for each in (f"from_{key}", key)]

    source, joint = graph.geometry_of(joints), graph.attribute("joint", "INT")
    turn = graph.sample(source, "turn", ROTATION, joint)
    offset = graph.rotate(graph.mix_as(VECTOR, share, *ends("position", VECTOR)), turn)
    place = graph.vector_math("ADD", graph.sample(source, "position", VECTOR, joint), offset)
    points = _only_current_step(graph, graph.geometry_of(places), clock, "POINT")
    size = _mix_squares(graph, share, *ends("size", "FLOAT"))
    points = graph.store(points, "size", "FLOAT", size)
    rotation = graph.mix_as(ROTATION, share, *ends("rotation", ROTATION))
    placing = {
        "Points": graph.store(points, "position", VECTOR, place),
        "Selection": graph.math("LESS_THAN", miss, 0.5),
        "Instance": instances,
        "Pick Instance": True,
        "Instance Index": index,
        "Rotation": graph.chain_rotations(rotation, turn),
        "Scale": graph.attribute("size", "FLOAT"),
    }
    placed = graph.value("GeometryNodeInstanceOnPoints", placing)
    if owner.type == "CURVES":
        # Cycles draws instanced hair only from Curves objects, which these pieces are not.
        placed = graph.value("GeometryNodeRealizeInstances", {"Geometry": placed})
        radius = (graph.attribute(key, "FLOAT") for key in ("radius", "size"))
        placed = graph.store(placed, "radius", "FLOAT", graph.multiply(*radius))
    add_modifier(owner, graph, placed)


def make_pieces(
    name: str, growth: Growth, joints: bpy.types.Object, clock: GrowthClock, materials: Materials
) -> Objects:
    if not growth.piece_instances:
        return []
    shapes = _make_shapes(f"{name} pieces", growth.batches, growth.piece_instances, materials)
    groups: dict[tuple[str, ...], bpy.types.NodeTree] = {}
    for shape in shapes:
        changing = tuple(key for key, *_ in _CHANGING if f"from_{key}" in shape.data.attributes)
        if changing in groups:
            use_group(shape, groups[changing])
        else:
            _split_into_pieces(shape, clock)
            groups[changing] = shape.modifiers[0].node_group
    points = _make_places(f"{name} piece instances", growth.piece_instances)
    places, objects = new_object(points), []
    for title, kind, blocks in (
        ("twigs", "MESH", bpy.data.meshes),
        ("hair", "CURVES", bpy.data.hair_curves),
    ):
        if own := [shape for shape in shapes if shape.type == kind]:
            objects.append(bpy.data.objects.new(f"{name} {title}", blocks.new(f"{name} {title}")))
            if kind == "CURVES":
                objects[-1].data.materials.append(own[0].data.materials[0])
            _place_pieces(objects[-1], places, own, joints, clock)
    return objects
