"""Animated organs: an object for each single petal or flower, and an instancer for each role."""

from collections.abc import Iterator, Sequence
from functools import partial

import bpy
import numpy as np

from ..engine.plant_file import AnimatedObject, Animation, Tracks
from ..nodes.clock import Clock
from ..nodes.geometry import ROTATION, VECTOR, GeometryGraph
from ..nodes.graph import Source
from .hair import follow_morph, make_hair
from .instancer import Placer, Placing, as_stored, make_instancer
from .keyframes import add_curves
from .meshes import Materials, Objects, make_points, new_object, phases, set_attributes, starts_of
from .morphs import REAL_AGEING, add_morph, make_animated_mesh
from .sprays import Timings, make_sprays, without_sprays
from .sway import FREEDOM, freedom_after

# Identifies the organ that an object shows, even after the artist renames the object.
ORGAN_KEY = "florigen_hero"
FLIES_KEY = "florigen_flies"  # true if keyframes give its location


def make_organ_object(animated: AnimatedObject, materials: Materials, clock: Clock) -> Objects:
    """Returns the object, and its hair object if it has one."""
    name = animated.name
    organ = bpy.data.objects.new(name, make_animated_mesh(name, animated, materials))
    place = animated.instances
    organ.rotation_mode = "QUATERNION"
    organ.location, organ.rotation_quaternion = place.translations[0], place.rotations[0]
    organ.scale = place.scales[0]
    organ["instance_phase"] = float(phases(place.ids)[0])
    add_morph(organ, animated, clock)
    if flight := animated.flight:
        organ[FLIES_KEY] = True
        add_curves(organ, "location", flight.times, flight.translations, clock)
        add_curves(organ, "rotation_quaternion", flight.times, flight.rotations, clock)
    organ[ORGAN_KEY] = name
    if not animated.hair:
        return [organ]
    hair = bpy.data.objects.new(f"hair of {name}", make_hair(name, animated.hair, materials))
    hair.parent, hair[ORGAN_KEY] = organ, f"hair of {name}"
    follow_morph(hair, animated.hair, organ, animated.part)
    return [organ, hair]


def _on_tracks(
    samples: bpy.types.Object,
    shown: str,
    animation: Animation,
    clock: Clock,
    graph: GeometryGraph,
    points: Source,
) -> Placing:
    """Interpolates each instance's track at the current frame, without using earlier frames."""
    fps, first_frame = animation.fps, graph.attribute("track_frame", "INT")
    if shown:
        # Motion blur needs the same instances all through a frame.
        whole = graph.subtract(clock.count(graph, fps, of_whole_frame=True), first_frame)
        is_gone = graph.math("GREATER_THAN" if shown == "attached" else "LESS_THAN", whole, 0.499)
        points = graph.delete(points, is_gone)
    if shown == "attached":
        return as_stored(graph, points)
    flown = graph.subtract(clock.count(graph, fps), first_frame)
    along = graph.clamp(flown, 0, graph.attribute("track_last", "INT"))
    source, start = graph.geometry_of(samples), graph.attribute("track_start", "INT")
    position = graph.sample_between(source, "position", VECTOR, start, along)
    if animation.sway:
        points = graph.store(
            points, FREEDOM, "FLOAT", freedom_after(graph, flown, animation.sway, fps)
        )
    rotation = graph.sample_between(source, "rotation", ROTATION, start, along)
    return graph.set_position(points, position), rotation


def _with_ageing(timings: Timings, place: Placer, graph: GeometryGraph, points: Source) -> Placing:
    """A merged mesh no longer knows the object that each organ was, whose property ages it."""
    first_key = graph.multiply(graph.attribute("prototype", "INT"), timings.samples)
    return place(graph, graph.store(points, REAL_AGEING, "FLOAT", timings.now(graph, first_key)[2]))


def _make_samples(name: str, tracks: Sequence[Tracks]) -> bpy.types.Object:
    translations = np.concatenate([each.translations for each in tracks])
    rotations = np.concatenate([each.rotations for each in tracks])
    return new_object(make_points(name, translations, rotation=rotations))


def _make_organ_instancer(
    name: str,
    groups: Sequence[AnimatedObject],
    animation: Animation,
    materials: Materials,
    clock: Clock,
    is_merged: bool,
) -> bpy.types.Object:
    """Either all of the groups have tracks, or none."""
    hairs = [(index, each.hair) for index, each in enumerate(groups) if each.hair]
    # A group's hair is a further prototype, with the same instances as the group.
    placed = [*groups, *(groups[index] for index, _ in hairs)]
    place: Placer = as_stored
    if tracks := [each.tracks for each in placed if each.tracks]:
        place = partial(
            _on_tracks, _make_samples(f"{name} tracks", tracks), tracks[0].shown, animation, clock
        )
    if is_merged:
        place = partial(_with_ageing, Timings(name, placed, animation, clock), place)
    shapes = [make_animated_mesh(f"{name} {each.name}", each, materials) for each in groups]
    shapes += [make_hair(f"{name} {groups[index].name}", hair, materials) for index, hair in hairs]
    instancer, prototypes = make_instancer(name, shapes, [each.instances for each in placed], place)
    for prototype, group in zip(prototypes, groups, strict=False):
        add_morph(prototype, group, clock)
    for prototype, (index, hair) in zip(prototypes[len(groups) :], hairs, strict=True):
        follow_morph(prototype, hair, prototypes[index], groups[index].part)
    for prototype, group in zip(prototypes, placed, strict=True):
        if group.sizes:
            times, sizes = group.sizes
            add_curves(prototype, "scale", times, np.repeat(sizes, 3), clock)
    if tracks:
        firsts = np.concatenate([each.first_frames for each in tracks])
        counts = np.concatenate([each.counts for each in tracks])
        spans = {"track_frame": firsts, "track_start": starts_of(counts), "track_last": counts - 1}
        set_attributes(instancer.data, "POINT", **spans)
    return instancer


def make_organ_instancers(
    name: str, animation: Animation, materials: Materials, clock: Clock, *, is_merged: bool
) -> Iterator[bpy.types.Object]:
    by_title: dict[tuple[str, str | None], list[AnimatedObject]] = {}
    for each in without_sprays(animation):
        title = f"falling {each.role}" if each.tracks and each.role != "petals" else each.role
        by_title.setdefault((title, each.tracks.shown if each.tracks else None), []).append(each)
    for (title, _), groups in by_title.items():
        yield _make_organ_instancer(
            f"{name} {title}", groups, animation, materials, clock, is_merged
        )
    if sprays := make_sprays(f"{name} sprays", animation, materials, clock):
        yield sprays
