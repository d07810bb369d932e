"""Finds the flower that a macro shows."""

import math
from collections.abc import Iterator

import numpy as np

from ...engine.plant_file import AnimatedObject, Floats, Instances, Part, PlantFile
from ...errors import InputError
from ...importer.hair import unit
from .shot import CloseUp

# Centres, directions of facing, and widths.
Flowers = tuple[Floats, Floats, Floats]

_MOST_COPIES = 20_000
_SHORTLIST = 50
_MARGIN = 1.45
_NARROWEST = 0.07


def _rotated(points: Floats, quaternions: Floats) -> Floats:
    real, axis = quaternions[..., :1], quaternions[..., 1:]
    return (points + 2 * np.cross(axis, np.cross(axis, points) + real * points)).astype(np.float32)


def _measured(points: Floats, foot: Floats) -> Flowers:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    width = 2 * np.linalg.norm(points - centre, axis=1).max()
    return centre[None], unit(points.mean(axis=0) - foot)[None], np.array([width], np.float32)


def _copies(flower: Flowers, places: Instances | None) -> Flowers:
    if not places:
        return flower
    centre, facing, width = flower
    some = slice(None, None, 1 + len(places.ids) // _MOST_COPIES)
    rotations, scales = places.rotations[some], places.scales[some]
    centres = _rotated(centre * scales, rotations) + places.translations[some]
    return centres, _rotated(facing, rotations), width * scales[:, 0]


def _open_shape(animated: AnimatedObject) -> Floats:
    if not animated.morph:
        return animated.part.positions
    nearest = int(np.abs(np.array(animated.morph.stages) - 1).argmin())
    return animated.part.positions + (animated.morph.offsets[nearest - 1] if nearest else 0)


def _in_part(part: Part) -> Iterator[Flowers]:
    order = np.argsort(part.organ_ids)
    firsts = np.flatnonzero(np.diff(part.organ_ids[order])) + 1
    organs = np.split(order, firsts)
    for organ in organs[:: 1 + len(organs) // _MOST_COPIES]:
        yield _measured(part.positions[organ], part.pivots[organ[0]])


def _of_single_objects(singles: list[AnimatedObject]) -> Iterator[Flowers]:
    pieces: dict[int, list[AnimatedObject]] = {}
    for organ in singles:
        pieces.setdefault(organ.flower, []).append(organ)
    for animated_objects in pieces.values():
        places = [animated.instances for animated in animated_objects]
        clouds = [
            _rotated(_open_shape(animated) * at.scales, at.rotations) + at.translations
            for animated, at in zip(animated_objects, places, strict=True)
        ]
        is_centre = [animated.role == "flowers" for animated in animated_objects]
        yield _measured(np.concatenate(clouds), places[int(np.argmax(is_centre))].translations[0])


def _flowers(plant: PlantFile) -> Iterator[Flowers]:
    def is_floral(role: str, part: Part) -> bool:
        return plant.materials[part.material]["kind"] == "petal" and role != "litter"

    for prototype in plant.prototypes:
        for part in prototype.parts:
            if is_floral(prototype.role, part):
                yield from (_copies(each, prototype.instances) for each in _in_part(part))
    if animation := plant.animation:
        singles = [each for each in animation.singles if is_floral(each.role, each.part)]
        yield from _of_single_objects(singles)
        for group in animation.instanced:
            if is_floral(group.role, group.part):
                yield _copies(_measured(_open_shape(group), group.part.pivots[0]), group.instances)


def _count_before(chosen: int, centres: Floats, widths: Floats, to_camera: Floats) -> int:
    """How many flowers would be blurred in front of the chosen one."""
    offsets, way = (centres - centres[chosen]) / widths[chosen], unit(to_camera)
    depths = offsets @ way
    aside = np.linalg.norm(offsets - np.outer(depths, way), axis=1)
    return int(np.count_nonzero((depths > 0.25) & (aside < _MARGIN)))


def find_macro(plant: PlantFile, turn: float, size: tuple[int, int] | None) -> CloseUp:
    """A large flower that faces the camera with little before it, once the plant is turned."""
    if not (found := list(_flowers(plant))):
        raise InputError(
            f"--camera macro: {plant.name} shows no flower; choose another --age or --day, "
            "or give --close-up"
        )
    centres, facings, widths = (np.concatenate(each) for each in zip(*found, strict=True))
    angle = math.radians(turn)
    to_camera = np.array([-math.sin(angle), -math.cos(angle), 0.3], np.float32)
    nearness = centres @ to_camera
    nearness /= max(np.ptp(nearness), 3 * widths.max())
    merits = 3 * nearness + 2 * widths / widths.max() + 0.4 * facings @ to_camera
    shortlist = np.argsort(-merits, kind="stable")[:_SHORTLIST]
    hidden = [_count_before(each, centres, widths, to_camera) for each in shortlist]
    best = shortlist[np.argmax(merits[shortlist] - 0.25 * np.array(hidden))]
    wideness = max(size[0] / size[1], 1) if size else 1.5
    width = max(_MARGIN * float(widths[best]) * wideness**0.8, _NARROWEST)
    x, y, z = centres[best].tolist()
    return CloseUp(x, y, z, width, float(np.clip(25 * facings[best, 2], 0, 25)))
