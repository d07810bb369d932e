"""Reads FLORIGEN_growth."""

from dataclasses import replace

from ..plant_file import (
    Growth,
    Instances,
    JointBindings,
    Joints,
    Json,
    Part,
    PieceBatch,
    PieceInstances,
)
from .arrays import Arrays, attributes_of, check_indices
from .values import integer

_MOST_STEPS = 65535  # a span is two shorts
# Geometry nodes look a piece up by a float.
_MOST_PIECES = 2**24


def _joint_bindings(file: Arrays, bindings: Json, count: int, joints: int) -> JointBindings:
    return JointBindings(
        check_indices(file.ids(bindings["joints"], count), joints, "a joint"),
        file.floats(bindings["alongs"], 1, count),
        file.vectors(bindings["anchors"], count),
    )


def _earlier(file: Arrays, part: Part, attributes: Json) -> Part:
    count = len(part.positions)
    is_weathered = part.weathering is not None
    return replace(
        part,
        positions=file.vectors(attributes["_FROM_POSITION"], count),
        pivots=file.vectors(attributes["_FROM_PIVOT"], count),
        weathering=file.shares(attributes["_FROM_WEATHERING"], count) if is_weathered else None,
        colors=file.floats_if_any(attributes, "_FROM_COLOR", 3, count),
    )


def _batch(file: Arrays, given: Json, pieces: int) -> PieceBatch:
    mesh, parts, earlier = file.mesh(given["mesh"]), [], []
    for part, primitive in zip(file.parts(mesh), mesh["primitives"], strict=True):
        attributes = attributes_of(primitive)
        numbers = file.ids(attributes["_PIECE"], len(part.positions))
        parts.append(replace(part, bones=check_indices(numbers, pieces, "a piece")))
        earlier.append(_earlier(file, parts[-1], attributes))
    if not (curves := given.get("hair")):
        return PieceBatch(parts, earlier, None)
    hair = file.curves(curves)
    if hair.bones is not None:
        check_indices(hair.bones, pieces, "a piece")
    return PieceBatch(parts, earlier, (hair, file.vectors(curves["from"], len(hair.positions))))


def _piece_instances(file: Arrays, piece_instances: Json, joints: int) -> PieceInstances:
    first_steps, counts = file.spans(piece_instances["spans"])
    count = len(counts)

    def places(end: Json) -> Instances:
        return Instances(
            file.vectors(end["translations"], count),
            file.short_rotations(end["rotations"], count),
            file.floats(end["scales"], 1, count),
            file.ids(piece_instances["ids"], count),
            check_indices(file.ids(piece_instances["joints"], count), joints, "a joint"),
            file.floats(piece_instances["shades"], 1, count),
        )

    numbers = check_indices(file.ids(piece_instances["pieces"], count), _MOST_PIECES, "a piece")
    ends, starts = places(piece_instances["to"]), places(piece_instances["from"])
    return PieceInstances(numbers, first_steps, counts, ends, starts)


def _joints(file: Arrays, keys: Json) -> Joints:
    first_steps, counts = file.spans(keys["spans"])
    count = int(counts.sum(dtype=int))
    return Joints(
        first_steps,
        counts,
        file.vectors(keys["positions"], count),
        file.short_rotations(keys["turns"], count),
        file.floats(keys["shares"], 3, count),
    )


def read_growth(file: Arrays, root: Json) -> Growth | None:
    if not (growth := root.get("extensions", {}).get("FLORIGEN_growth")):
        return None
    joints = _joints(file, growth["joints"])
    count = len(joints.counts)
    wood = hair = piece_instances = None
    if given := growth.get("wood"):
        parts = file.parts(file.mesh(given["mesh"]))
        vertices = sum(len(part.positions) for part in parts)
        wood = parts, _joint_bindings(file, given["ties"], vertices, count)
    if given := growth.get("hair"):
        curves = file.curves(given)
        hair = curves, _joint_bindings(file, given["ties"], len(curves.sizes), count)
    batches = []
    if growth.get("batches"):
        piece_instances = _piece_instances(file, growth["sprigs"], count)
        pieces = int(piece_instances.numbers.max()) + 1
        batches = [_batch(file, each, pieces) for each in growth["batches"]]
    steps = integer(growth["steps"], "steps", 1, _MOST_STEPS)
    return Growth(steps, joints, wood, hair, batches, piece_instances)
