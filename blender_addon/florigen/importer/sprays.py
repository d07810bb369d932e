"""Sprays: the leaves of a twig as one mesh, in which each leaf still comes and goes by itself.

Cycles pays for each instance, and a tree has ten times as many leaves as twigs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import bpy
import numpy as np
from numpy.typing import NDArray

from ..engine.plant_file import AnimatedObject, Animation, Floats, Instances, Part, Sprays
from ..nodes.clock import Clock
from ..nodes.geometry import ROTATION, VECTOR, GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, use_group
from .instancer import make_instancer
from .meshes import Materials, joined, make_mesh, make_points, new_object, set_attributes, starts_of
from .morphs import REAL_AGEING

Indices = NDArray[np.int32]

_MOST_SAMPLES = 2000  # of each group's timing


def _lengths(arrays: Sequence[NDArray[np.generic]]) -> Indices:
    return np.array([len(each) for each in arrays], np.int32)


def _runs(starts: Indices, counts: Indices) -> Indices:
    """The indices of those runs, one after another."""
    return np.arange(counts.sum(), dtype=np.int32) + (starts - starts_of(counts)).repeat(counts)


def _rotated(vectors: Floats, rotations: Floats) -> Floats:
    real, axis = np.hsplit(rotations, [1])
    twice = 2 * np.cross(axis, vectors)
    return np.asarray(vectors + real * twice + np.cross(axis, twice), np.float32)


def _within(leaves: Instances, sprays: Instances) -> Instances:
    """Each leaf in the space of its spray."""
    back = sprays.rotations * np.array([1, -1, -1, -1], np.float32)
    (w, axis), (own_w, own_axis) = (np.hsplit(each, [1]) for each in (back, leaves.rotations))
    real = w * own_w - (axis * own_axis).sum(axis=1, keepdims=True)
    rotations = np.hstack((real, w * own_axis + own_w * axis + np.cross(axis, own_axis)))
    none = np.zeros((len(back), 1), np.float32)
    own, inherited = (none if each.shades is None else each.shades for each in (leaves, sprays))
    places = _rotated(leaves.translations - sprays.translations, back)
    return Instances(
        places, rotations, leaves.scales, leaves.ids - sprays.ids, shades=own - inherited
    )


def _timing(group: AnimatedObject, times: Floats) -> Floats:
    """At each time: its morph target, its size, and how far its stage has advanced."""
    size = np.interp(times, *group.sizes) if group.sizes else np.ones(len(times))
    shape = ageing = np.zeros(len(times))
    if morph := group.morph:
        shape = np.interp(times, morph.times, morph.shapes).clip(0, len(morph.offsets))
        ageing = np.interp(shape, range(len(morph.stages)), morph.stages) - morph.stages[0]
    return np.column_stack((shape, size, ageing)).astype(np.float32)


def _targets(groups: Sequence[AnimatedObject]) -> tuple[Floats, Indices]:
    """Each vertex's places in a row, and where that row starts for each vertex of the groups."""
    rows: list[Floats] = []
    known: dict[bytes, Indices] = {}
    starts = []
    for group in groups:
        base, offsets = group.part.positions, group.morph.offsets if group.morph else []
        places = np.stack([base, *(base + each for each in offsets)], axis=1)
        if (key := places.tobytes()) not in known:
            first = sum(map(len, rows))
            known[key] = first + places.shape[1] * np.arange(len(base), dtype=np.int32)
            rows.append(places.reshape(-1, 3))
        starts.append(known[key])
    return np.concatenate(rows), np.concatenate(starts)


class Timings:
    """The timing of groups of organs, as a table that nodes read."""

    def __init__(
        self, name: str, groups: Sequence[AnimatedObject], animation: Animation, clock: Clock
    ) -> None:
        self.samples, self._clock = min(animation.frames, _MOST_SAMPLES), clock
        self._seconds = (animation.frames - 1) / animation.fps
        times = np.linspace(0, self._seconds, self.samples, dtype=np.float32)
        keys = np.concatenate([_timing(each, times) for each in groups])
        self._keys = new_object(make_points(f"{name} keys", keys))

    def now(
        self, graph: GeometryGraph, first_key: Source, *, of_whole_frame: bool = False
    ) -> list[Source]:
        """The morph target, the size and the ageing of the group whose samples start there."""
        rate = (self.samples - 1) / (self._seconds or 1)
        along = graph.clamp(
            self._clock.count(graph, rate, of_whole_frame=of_whole_frame), 0, self.samples - 1
        )
        table = graph.geometry_of(self._keys)
        return graph.xyz(graph.sample_between(table, "position", VECTOR, first_key, along))


def _make_leaves(
    name: str, groups: Sequence[AnimatedObject], animation: Animation, clock: Clock
) -> bpy.types.Object:
    """An object with a point for each vertex of each group's leaf, as that is in this frame."""
    timings = Timings(name, groups, animation, clock)
    places, first_targets = _targets(groups)
    first_keys = timings.samples * np.arange(len(groups), dtype=np.int32)
    points = make_points(
        f"{name} leaves",
        places[first_targets],
        first_target=first_targets,
        first_key=first_keys.repeat(_lengths([each.part.positions for each in groups])),
    )
    graph = GeometryGraph(points.name)
    targets = graph.geometry_of(new_object(make_points(f"{name} shapes", places)))
    first_key = graph.attribute("first_key", "INT")
    shape, size, ageing = timings.now(graph, first_key)
    start = graph.attribute("first_target", "INT")
    place = graph.sample_between(targets, "position", VECTOR, start, shape)
    geometry = graph.set_position(graph.input(), graph.vector_math("MULTIPLY", place, size))
    geometry = graph.store(geometry, REAL_AGEING, "FLOAT", ageing)
    # Motion blur needs the same vertices all through a frame.
    is_gone = graph.math("LESS_THAN", timings.now(graph, first_key, of_whole_frame=True)[1], 1e-9)
    owner = new_object(points)
    add_modifier(owner, graph, graph.store(geometry, "is_gone", "BOOLEAN", is_gone))
    return owner


def _spray_group(name: str, leaves: bpy.types.Object) -> bpy.types.NodeTree:
    graph = GeometryGraph(f"{name} of leaves")
    source, index = graph.geometry_of(leaves), graph.attribute("leaf_vertex", "INT")
    shape = graph.sample(source, "position", VECTOR, index)
    offset = graph.rotate(
        graph.vector_math("MULTIPLY", shape, graph.attribute("leaf_size", "FLOAT")),
        graph.attribute("leaf_rotation", ROTATION),
    )
    place = graph.vector_math("ADD", graph.attribute("pivot", VECTOR), offset)
    geometry = graph.set_position(graph.input(), place)
    ageing = graph.sample(source, REAL_AGEING, "FLOAT", index)
    geometry = graph.store(geometry, REAL_AGEING, "FLOAT", ageing)
    geometry = graph.delete(geometry, graph.sample(source, "is_gone", "BOOLEAN", index))
    return graph.finish({"Geometry": geometry})


@dataclass(frozen=True)
class _LeafMeshes:
    """The meshes of all groups in a row, as one part. Triangles count from their own mesh."""

    part: Part
    materials: Indices
    vertex_counts: Indices
    triangle_counts: Indices

    def merged(self, groups: Indices, leaves: Instances) -> tuple[Part, Indices]:
        """Leaves of one material as one part, and the vertex of the groups that each is."""
        counts, triangle_counts = self.vertex_counts[groups], self.triangle_counts[groups]
        vertices = _runs(starts_of(self.vertex_counts)[groups], counts)
        triangles = self.part.triangles[
            _runs(starts_of(self.triangle_counts)[groups], triangle_counts)
        ]
        arrays = {
            key: each[vertices]
            for key, each in vars(self.part).items()
            if key not in ("material", "triangles") and each is not None
        }
        own = leaves.take(np.arange(len(groups)).repeat(counts))
        arrays |= {
            "triangles": triangles + starts_of(counts).repeat(triangle_counts)[:, None],
            "positions": own.translations
            + _rotated(arrays["positions"] * own.scales, own.rotations),
            "organ_ids": arrays["organ_ids"] + own.ids,
            "pivots": own.translations,
            "shades": arrays.get("shades", np.float32(0)) + own.shades,
        }
        return replace(self.part, material=int(self.materials[groups[0]]), **arrays), vertices


def _leaf_meshes(groups: Sequence[AnimatedObject]) -> _LeafMeshes:
    parts = [each.part for each in groups]
    arrays = {key: joined(parts, key) for key in vars(parts[0]) if key != "material"}
    return _LeafMeshes(
        Part(0, **arrays),
        np.array([each.material for each in parts], np.int32),
        _lengths([each.positions for each in parts]),
        _lengths([each.triangles for each in parts]),
    )


def _make_spray(
    name: str, meshes: _LeafMeshes, groups: Indices, leaves: Instances, materials: Materials
) -> bpy.types.Mesh:
    slots = meshes.materials[groups]
    by_material = [np.flatnonzero(slots == each) for each in np.unique(slots)]
    parts, vertices = zip(
        *(meshes.merged(groups[rows], leaves.take(rows)) for rows in by_material), strict=True
    )
    # Custom normals would not follow the leaves' shapes.
    mesh = make_mesh(name, parts, materials, has_normals=False)
    order = np.concatenate(by_material)
    own = leaves.take(order.repeat(meshes.vertex_counts[groups[order]]))
    set_attributes(mesh, "POINT", leaf_vertex=np.concatenate(vertices))
    set_attributes(mesh, "POINT", leaf_rotation=own.rotations, leaf_size=own.scales[:, 0])
    return mesh


def _is_in_sprays(group: AnimatedObject) -> bool:
    return group.sprays is not None and not group.hair and not group.tracks


def without_sprays(animation: Animation) -> list[AnimatedObject]:
    """The groups of instances, less the leaves that sprays show."""
    left = []
    for group in animation.instanced:
        if not _is_in_sprays(group):
            left.append(group)
        elif len(rows := np.flatnonzero(group.sprays == 0)):
            left.append(replace(group, instances=group.instances.take(rows)))
    return left


def _leaves_of_first_copies(
    groups: Sequence[AnimatedObject], sprays: Sprays
) -> tuple[Indices, Indices, Instances]:
    """For each leaf on the first spray of a shape: its shape, its group, and its place on that."""
    is_first = np.zeros(len(sprays.shapes) + 1, bool)
    is_first[1 + np.unique(sprays.shapes, return_index=True)[1]] = True
    chosen, bearers = [], []
    for group in groups:
        assert group.sprays is not None
        rows = np.flatnonzero(is_first[group.sprays])
        chosen.append(group.instances.take(rows))
        bearers.append(group.sprays[rows] - 1)
    leaves = Instances(**{key: joined(chosen, key) for key in vars(chosen[0])})
    numbers = np.arange(len(groups), dtype=np.int32).repeat(_lengths(bearers))
    bearer = np.concatenate(bearers)
    shapes = sprays.shapes[bearer].astype(np.int32)
    return shapes, numbers, _within(leaves, sprays.instances.take(bearer))


def make_sprays(
    name: str, animation: Animation, materials: Materials, clock: Clock
) -> bpy.types.Object | None:
    """The object that instances them, if there are any."""
    groups, sprays = list(filter(_is_in_sprays, animation.instanced)), animation.sprays
    if not groups or not sprays:
        return None
    shapes, numbers, leaves = _leaves_of_first_copies(groups, sprays)
    if not len(shapes):
        return None
    leaf_meshes, meshes, instances = _leaf_meshes(groups), [], []
    for shape in np.unique(shapes):
        rows = np.flatnonzero(shapes == shape)
        meshes.append(_make_spray(name, leaf_meshes, numbers[rows], leaves.take(rows), materials))
        instances.append(sprays.instances.take(np.flatnonzero(sprays.shapes == shape)))
    instancer, prototypes = make_instancer(name, meshes, instances)
    group = _spray_group(name, _make_leaves(name, groups, animation, clock))
    for prototype in prototypes:
        use_group(prototype, group)
    return instancer
