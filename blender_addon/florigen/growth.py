"""Growth: limbs follow keyed joints, and carry pieces that change over each step."""

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
import numpy as np

from .fields import (
    add_modifier,
    geometry_group,
    geometry_of,
    mixed,
    named_attribute,
    sample,
    sample_between,
    store,
)
from .hair import make_hair
from .meshes import joined_if_any, make_mesh, make_points, phases, set_attribute
from .morphs import FIRST_FRAME, scene_fps
from .nodes import Graph, Source
from .plant_file import Animation, Growth, Ids, Pieces, Ties
from .sway import pose_bones

_VECTOR, _ROTATION = "FLOAT_VECTOR", "QUATERNION"
# A limb bends as much more easily as it is thinner, down to this share of its girth.
_LEAST_GIRTH = 0.05
# What a piece has at both ends of its step: the attribute and its type, and the part's field.
_CHANGING = (
    ("position", _VECTOR, "positions", 3),
    ("pivot", _VECTOR, "pivots", 3),
    ("weathering", "FLOAT_COLOR", "weathering", 4),
    ("plain_color", _VECTOR, "colors", 3),
)


@dataclass(frozen=True)
class _Clock:
    steps: int
    steps_a_frame: float

    def _at(self, graph: Graph, frame: Source) -> Source:
        since = graph.math("MAXIMUM", graph.math("SUBTRACT", frame, FIRST_FRAME), 0)
        return graph.math("MINIMUM", graph.math("MULTIPLY", since, self.steps_a_frame), self.steps)

    def progress(self, graph: Graph) -> Source:
        return self._at(graph, graph.node("GeometryNodeInputSceneTime").outputs["Frame"])

    def step(self, graph: Graph) -> Source:
        """That of the whole frame, as motion blur needs the same pieces all through the shutter."""
        frame = graph.math("ROUND", graph.node("GeometryNodeInputSceneTime").outputs["Frame"])
        return graph.math("MINIMUM", graph.math("FLOOR", self._at(graph, frame)), self.steps - 1)


def _parts(graph: Graph, vector: Source) -> list[Source]:
    return list(graph.node("ShaderNodeSeparateXYZ", {"Vector": vector}).outputs)


def _turned(graph: Graph, vector: Source, rotation: Source) -> Source:
    return graph.value("FunctionNodeRotateVector", {"Vector": vector, "Rotation": rotation})


def _then(graph: Graph, first: Source, second: Source) -> Source:
    return graph.value("FunctionNodeRotateRotation", {"Rotation": first, "Rotate By": second})


def _even_in_area(graph: Graph, share: Source, first: Source, second: Source) -> Source:
    squares = (graph.math("MULTIPLY", size, size) for size in (first, second))
    return graph.math("SQRT", graph.mix(share, *squares))


def _make_joints(
    name: str, growth: Growth, animation: Animation, clock: _Clock
) -> bpy.types.Object:
    """A point for each joint, with its `turn` and `shares` now."""
    joints = growth.joints
    keys = make_points(f"{name} keys", joints.positions)
    set_attribute(keys, "turn", _ROTATION, joints.turns)
    set_attribute(keys, "shares", _VECTOR, joints.shares)
    points = make_points(f"{name} joints", np.zeros((len(joints.counts), 3), np.float32))
    for key, values in (
        ("first_step", joints.first_steps),
        ("first_key", np.cumsum(joints.counts, dtype=np.int32) - joints.counts),
        ("last_key", joints.counts - 1),
    ):
        set_attribute(points, key, "INT", values)
    graph = geometry_group(points.name)
    source = geometry_of(graph, bpy.data.objects.new(keys.name, keys))
    along = graph.math(
        "SUBTRACT", clock.progress(graph), named_attribute(graph, "first_step", "INT")
    )
    along = graph.math(
        "MINIMUM", graph.math("MAXIMUM", along, 0), named_attribute(graph, "last_key", "INT")
    )
    start = named_attribute(graph, "first_key", "INT")
    geometry = graph.value("NodeGroupInput")
    for key, kind in (("position", _VECTOR), ("turn", _ROTATION), ("shares", _VECTOR)):
        geometry = store(
            graph, geometry, key, kind, sample_between(graph, source, (key, kind), start, along)
        )
    if animation.sway:
        girth = _parts(graph, named_attribute(graph, "shares", _VECTOR))[0]
        give = graph.math("DIVIDE", 1, graph.math("MAXIMUM", girth, _LEAST_GIRTH))
        geometry = pose_bones(graph, points, geometry, animation.sway, give)
        motion = named_attribute(graph, "motion", "FLOAT4X4")
        swing = graph.node("FunctionNodeSeparateTransform", {"Transform": motion}).outputs[
            "Rotation"
        ]
        place = {"Vector": named_attribute(graph, "position", _VECTOR), "Transform": motion}
        geometry = store(
            graph,
            geometry,
            "turn",
            _ROTATION,
            _then(graph, named_attribute(graph, "turn", _ROTATION), swing),
        )
        geometry = store(
            graph, geometry, "position", _VECTOR, graph.value("FunctionNodeTransformPoint", place)
        )
    owner = bpy.data.objects.new(points.name, points)
    add_modifier(owner, graph, geometry)
    return owner


def _tie(owner: bpy.types.Object, ties: Ties, joints: bpy.types.Object) -> None:
    is_hair = owner.type == "CURVES"
    domain = "CURVE" if is_hair else "POINT"
    set_attribute(owner.data, "joint", "INT", ties.joints.view(np.int32), domain)
    set_attribute(owner.data, "along", "FLOAT", ties.alongs, domain)
    set_attribute(owner.data, "anchor", _VECTOR, ties.anchors, domain)
    graph = geometry_group(owner.name)
    source = geometry_of(graph, joints)
    below = graph.math("SUBTRACT", named_attribute(graph, "joint", "INT"), 1)
    along = named_attribute(graph, "along", "FLOAT")
    anchor, turn, shares = (
        sample_between(graph, source, attribute, below, along)
        for attribute in (("position", _VECTOR), ("turn", _ROTATION), ("shares", _VECTOR))
    )
    girth, maturity, fissuring = _parts(graph, shares)
    offset = graph.vector_math(
        "SUBTRACT",
        named_attribute(graph, "position", _VECTOR),
        named_attribute(graph, "anchor", _VECTOR),
    )
    place = graph.vector_math("MULTIPLY_ADD", _turned(graph, offset, turn), girth, anchor)
    geometry = store(graph, graph.value("NodeGroupInput"), "position", _VECTOR, place)
    if is_hair:
        radius = graph.math("MULTIPLY", named_attribute(graph, "radius", "FLOAT"), girth)
        geometry = store(graph, geometry, "radius", "FLOAT", radius)
    else:
        normal = _turned(graph, named_attribute(graph, "custom_normal", _VECTOR), turn)
        geometry = store(graph, geometry, "custom_normal", _VECTOR, normal)
    if "weathering" in owner.data.attributes:
        old = graph.node(
            "FunctionNodeSeparateColor",
            {"Color": named_attribute(graph, "weathering", "FLOAT_COLOR")},
        ).outputs
        factors = {"Red": maturity, "Green": fissuring, "Blue": 1, "Alpha": maturity}
        young = {key: graph.math("MULTIPLY", old[key], factor) for key, factor in factors.items()}
        geometry = store(
            graph,
            geometry,
            "weathering",
            "FLOAT_COLOR",
            graph.value("FunctionNodeCombineColor", young),
        )
    add_modifier(owner, graph, geometry)


def _make_shapes(
    name: str, pieces: Pieces, materials: Sequence[bpy.types.Material]
) -> list[bpy.types.Object]:
    """All the pieces as one mesh, and their hair as one set of curves, with the steps of each."""
    firsts = np.full(pieces.numbers.max() + 1, np.iinfo(np.int32).max, np.int32)
    ends = np.zeros_like(firsts)
    np.minimum.at(firsts, pieces.numbers, pieces.first_steps)
    np.maximum.at(ends, pieces.numbers, pieces.first_steps + pieces.counts)

    def number(
        shape: bpy.types.Mesh | bpy.types.Curves, numbers: Ids | None, domain: str
    ) -> bpy.types.Object:
        own = (
            np.zeros(shape.attributes.domain_size(domain), np.uint32)
            if numbers is None
            else numbers
        )
        if "bone" in shape.attributes:
            shape.attributes.remove(shape.attributes["bone"])
        for key, values in (
            ("piece", own.view(np.int32)),
            ("first_step", firsts[own]),
            ("steps", (ends - firsts)[own]),
        ):
            set_attribute(shape, key, "INT", values, domain)
        return bpy.data.objects.new(shape.name, shape)

    mesh = make_mesh(name, pieces.parts, materials)
    for key, kind, field, width in _CHANGING:
        if (values := joined_if_any(pieces.earlier_parts, field, width)) is not None:
            set_attribute(
                mesh,
                f"from_{key}",
                kind,
                values / np.float32(255) if key == "weathering" else values,
            )
    shapes = [
        number(
            mesh,
            np.concatenate([part.bones for part in pieces.parts if part.bones is not None]),
            "POINT",
        )
    ]
    if pieces.hair:
        hair, earlier = pieces.hair
        curves = make_hair(name, hair, materials)
        set_attribute(curves, "from_position", _VECTOR, earlier)
        shapes.append(number(curves, hair.bones, "CURVE"))
    return shapes


def _of_this_step(graph: Graph, geometry: Source, clock: _Clock, domain: str) -> Source:
    since = graph.math("SUBTRACT", clock.step(graph), named_attribute(graph, "first_step", "INT"))
    left = graph.math("SUBTRACT", named_attribute(graph, "steps", "INT"), since)
    is_idle = graph.math(
        "MAXIMUM", graph.math("LESS_THAN", since, 0), graph.math("LESS_THAN", left, 0.5)
    )
    return graph.value(
        "GeometryNodeDeleteGeometry", {"Geometry": geometry, "Selection": is_idle}, domain=domain
    )


def _changed(graph: Graph, shape: bpy.types.Object, clock: _Clock) -> tuple[Source, Source]:
    """An instance for each piece of this step, as it is now; and their numbers."""
    domain = "CURVE" if shape.type == "CURVES" else "POINT"
    geometry = _of_this_step(graph, geometry_of(graph, shape), clock, domain)
    share = graph.math("SUBTRACT", clock.progress(graph), clock.step(graph))
    now, ends = {}, {}
    for key, kind, _, _ in _CHANGING:
        if f"from_{key}" in shape.data.attributes:
            ends[key] = [named_attribute(graph, each, kind) for each in (f"from_{key}", key)]
            now[key] = kind, mixed(graph, kind, share, *ends[key])
    if "pivot" in ends:
        offsets = [
            graph.vector_math("SUBTRACT", *pair)
            for pair in zip(ends["position"], ends["pivot"], strict=True)
        ]
        length = _even_in_area(
            graph, share, *(graph.vector_math("LENGTH", each) for each in offsets)
        )
        way = graph.vector_math("NORMALIZE", mixed(graph, _VECTOR, share, *offsets))
        now["position"] = (
            _VECTOR,
            graph.vector_math("MULTIPLY_ADD", way, length, now.pop("pivot")[1]),
        )
    for key, (kind, value) in now.items():
        geometry = store(graph, geometry, key, kind, value)
    inputs = {"Geometry": geometry, "Group ID": named_attribute(graph, "piece", "INT")}
    split = graph.node("GeometryNodeSplitToInstances", inputs, domain=domain).outputs
    return split["Instances"], split["Group ID"]


def _make_sprigs(name: str, pieces: Pieces) -> bpy.types.Mesh:
    to, earlier = pieces.places, pieces.earlier_places
    points = make_points(name, to.translations)
    for key, kind, values in (
        ("from_position", _VECTOR, earlier.translations),
        ("rotation", _ROTATION, to.rotations),
        ("from_rotation", _ROTATION, earlier.rotations),
        ("size", "FLOAT", to.scales),
        ("from_size", "FLOAT", earlier.scales),
        ("piece", "INT", pieces.numbers),
        ("joint", "INT", to.bones),
        ("first_step", "INT", pieces.first_steps),
        ("steps", "INT", pieces.counts),
        # Motion blur pairs instances by these, so no two may be equal.
        ("id", "INT", np.arange(len(to.ids), dtype=np.int32)),
        ("instance_phase", "FLOAT", phases(to.ids)),
        ("instance_shade", "FLOAT", to.shades),
    ):
        if values is not None:
            set_attribute(points, key, kind, values.view(np.int32) if kind == "INT" else values)
    return points


def _place_pieces(
    owner: bpy.types.Object, shape: bpy.types.Object, joints: bpy.types.Object, clock: _Clock
) -> None:
    graph = geometry_group(owner.name)
    instances, numbers = _changed(graph, shape, clock)
    # Laid out along X by their numbers, the pieces can be looked up.
    shelf = graph.value(
        "GeometryNodeInstancesToPoints",
        {"Instances": instances, "Position": graph.value("ShaderNodeCombineXYZ", {"X": numbers})},
    )
    wanted = graph.value("ShaderNodeCombineXYZ", {"X": named_attribute(graph, "piece", "INT")})
    index = graph.value("GeometryNodeSampleNearest", {"Geometry": shelf, "Sample Position": wanted})
    miss = graph.vector_math("DISTANCE", wanted, sample(graph, shelf, "position", _VECTOR, index))

    since = graph.math(
        "SUBTRACT", clock.progress(graph), named_attribute(graph, "first_step", "INT")
    )
    share = graph.math("DIVIDE", since, named_attribute(graph, "steps", "INT"))

    def ends(key: str, kind: str) -> list[Source]:
        return [named_attribute(graph, each, kind) for each in (f"from_{key}", key)]

    source, joint = geometry_of(graph, joints), named_attribute(graph, "joint", "INT")
    turn = sample(graph, source, "turn", _ROTATION, joint)
    offset = _turned(graph, mixed(graph, _VECTOR, share, *ends("position", _VECTOR)), turn)
    place = graph.vector_math("ADD", sample(graph, source, "position", _VECTOR, joint), offset)
    points = _of_this_step(graph, graph.value("NodeGroupInput"), clock, "POINT")
    placing = {
        "Points": store(graph, points, "position", _VECTOR, place),
        "Selection": graph.math("LESS_THAN", miss, 0.5),
        "Instance": instances,
        "Pick Instance": True,
        "Instance Index": index,
        "Rotation": _then(
            graph, mixed(graph, _ROTATION, share, *ends("rotation", _ROTATION)), turn
        ),
        "Scale": _even_in_area(graph, share, *ends("size", "FLOAT")),
    }
    add_modifier(owner, graph, graph.value("GeometryNodeInstanceOnPoints", placing))


def make_growth(
    name: str, growth: Growth, animation: Animation, materials: Sequence[bpy.types.Material]
) -> list[bpy.types.Object]:
    """The limbs, which are the plant's root object, and then its children."""
    last_frame = max(animation.frames - 1, 1) * scene_fps() / animation.fps
    clock = _Clock(growth.steps, growth.steps / last_frame)
    joints = _make_joints(name, growth, animation, clock)
    parts, ties = growth.wood or ([], None)
    objects = [bpy.data.objects.new(name, make_mesh(f"{name} limbs", parts, materials))]
    if ties:
        _tie(objects[0], ties, joints)
    if growth.hair:
        hair, ties = growth.hair
        objects.append(bpy.data.objects.new(f"{name} limbs hair", make_hair(name, hair, materials)))
        _tie(objects[-1], ties, joints)
    if growth.pieces:
        sprigs = _make_sprigs(f"{name} sprigs", growth.pieces)
        shapes = _make_shapes(f"{name} pieces", growth.pieces, materials)
        for kind, shape in zip(("twigs", "hair"), shapes, strict=False):
            objects.append(bpy.data.objects.new(f"{name} {kind}", sprigs))
            _place_pieces(objects[-1], shape, joints, clock)
    return objects
