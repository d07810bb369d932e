"""Reads FLORIGEN_sway."""

import numpy as np

from ..plant_file import Json, Sway
from . import format_1
from .arrays import Arrays, check_indices
from .values import list_of, number, require

_MOST_TRACKS = 1000
_PARTING = 0.25  # s


def _read(file: Arrays, sway: Json, joints: int | None) -> Sway:
    parents, gusts = file.ids(sway["parents"], joints), file.floats(sway["gusts"], 4)
    count, given = len(parents), list_of(sway["frequencies"], "frequencies", 1, _MOST_TRACKS)
    require(len(gusts) % len(given) == 0, "the wind has samples left over")
    scalars = ("gives", "delays", "offsets", "curls", "flips", "placed")
    return Sway(
        period=number(sway["period"], "period", 1e-3),
        damping=number(sway["damping"], "damping", 0.01, 1),
        parting=_PARTING,
        frequencies=[number(each, "a frequency", 0.01, 100) for each in given],
        gusts=gusts.reshape(len(given), -1, 4),
        parents=parents,
        pivots=file.vectors(sway["pivots"], count),
        levers=file.vectors(sway["levers"], count),
        twists=file.vectors(sway["twists"], count),
        tracks=file.ids(sway["tracks"], count),
        shake_tracks=file.ids(sway["shakeTracks"], count),
        **{key: file.scalars(sway[key], count) for key in scalars},
    )


def read_sway(file: Arrays, root: Json, joints: int | None) -> Sway | None:
    """`joints` are those of a growing plant, which has a bone for each."""
    if not (given := root.get("extensions", {}).get("FLORIGEN_sway")):
        return None
    sway = (format_1.read_sway if "trackLength" in given else _read)(file, given, joints)
    earlier = np.maximum(np.arange(len(sway.parents)), 1)
    require((sway.parents < earlier).all(), "a bone comes before its parent")
    for tracks in (sway.tracks, sway.shake_tracks):
        check_indices(tracks, len(sway.gusts), "a track")
    return sway
