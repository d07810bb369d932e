"""Keeps the artist's changes to generated keyframes when a plant is regenerated or retimed."""

from collections.abc import Iterator

import bpy
import numpy as np

from ..compatibility import curves_of, use_action
from ..engine.plant_file import Floats
from ..importer.keyframes import KEYS_RECORD, curve_checksum, curve_name, read_keys, write_keys
from ..nodes.clock import Clock
from ..ownership import is_ours

_SAME_FRAME = 1e-2
_KEY_POINTS = ("co", "handle_left", "handle_right")
_STRIP_SETTINGS = (
    *("action_frame_start", "action_frame_end", "scale", "repeat", "frame_start_ui"),
    *("blend_type", "extrapolation", "use_reverse", "mute"),
)


def _actions_of(owner: bpy.types.ID | None) -> Iterator[bpy.types.Action]:
    if animation := owner and owner.animation_data:
        strips = (strip for track in animation.nla_tracks for strip in track.strips)
        yield from filter(None, (animation.action, *(strip.action for strip in strips)))


def _clock_of(action: bpy.types.Action) -> Clock:
    return Clock(action[KEYS_RECORD]["start"], action[KEYS_RECORD]["rate"])


def _retime_action(action: bpy.types.Action, clock: Clock) -> None:
    """Moves the generated curves, with the artist's changes to them, to another start and rate."""
    record, old = action[KEYS_RECORD], _clock_of(action)
    if (old.start, old.rate) == (clock.start, clock.rate):
        return
    for curve in (each for each in curves_of(action) if curve_name(each) in record["curves"]):
        for field, points in [(field, read_keys(curve, field)) for field in _KEY_POINTS]:
            points[:, 0] = clock.frames_at((points[:, 0] - old.start) / old.rate)
            curve.keyframe_points.foreach_set(field, points.ravel())
    record["start"], record["rate"] = clock.start, clock.rate
    action.update_tag()


def set_rate(owner: bpy.types.ID, rate: float) -> None:
    """Retimes the active action. One in an NLA strip keeps the strip's own timing."""
    action = owner.animation_data and owner.animation_data.action
    if action and KEYS_RECORD in action:
        _retime_action(action, Clock(_clock_of(action).start, rate))


def _are_same(some: Floats, others: Floats) -> bool:
    return len(some) == len(others) and np.allclose(some, others, rtol=0, atol=_SAME_FRAME)


class _Curve:
    """A generated F-curve as it is now, compared with the record of how it was generated."""

    def __init__(self, action: bpy.types.Action, curve: bpy.types.FCurve) -> None:
        record = action[KEYS_RECORD]["curves"][curve_name(curve)]
        self.curve, self.checksum = curve, record["checksum"]
        self.times = np.array(record["times"], np.float32)
        self.generated = _clock_of(action).frames_at(self.times)
        self.frames = read_keys(curve)[:, 0]
        self.has_own_values = curve_checksum(curve) != self.checksum
        self.is_edited = self.has_own_values or not _are_same(self.frames, self.generated)

    def is_same_as(self, fresh: "_Curve") -> bool:
        return self.checksum == fresh.checksum and _are_same(self.times, fresh.times)

    @property
    def is_flight(self) -> bool:
        """Whether it is a petal's path, which is wrong once the flower has moved."""
        return self.curve.data_path in ("location", "rotation_quaternion")


def _generated_action(owner: bpy.types.ID | None) -> bpy.types.Action | None:
    return next((each for each in _actions_of(owner) if KEYS_RECORD in each), None)


def _generated_curves(owner: bpy.types.ID | None) -> dict[str, _Curve]:
    if (action := _generated_action(owner)) is None:
        return {}
    names = action[KEYS_RECORD]["curves"]
    return {
        n: _Curve(action, each) for each in curves_of(action) if (n := curve_name(each)) in names
    }


def record_format_1_keys(
    old: bpy.types.ID | None, new: bpy.types.ID | None, is_same_shot: bool
) -> None:
    """Adds the record that format 1 lacks. Keys that differ only in time count as moved by hand."""
    action, fresh = next(_actions_of(old), None), _generated_action(new)
    if not action or KEYS_RECORD in action or not is_ours(action):
        return
    known = fresh[KEYS_RECORD]["curves"] if fresh and is_same_shot else {}
    clock, curves = Clock(1, _clock_of(fresh).rate if fresh else 1), {}
    for curve in curves_of(action):
        times = ((read_keys(curve)[:, 0] - 1) / clock.rate).tolist()
        checksum = curve_checksum(curve)
        if (twin := known.get(curve_name(curve))) and twin["checksum"] == checksum:
            times = list(twin["times"])
        curves[curve_name(curve)] = {"times": times, "checksum": checksum}
    action[KEYS_RECORD] = {"start": 1, "rate": clock.rate, "curves": curves}


def has_lost_keys(old: bpy.types.ID | None, new: bpy.types.ID | None) -> bool:
    """Whether the artist changed keys in a way that `keep_key_edits` cannot preserve."""
    fresh = _generated_curves(new)
    for name, curve in _generated_curves(old).items():
        if name not in fresh:
            if curve.is_edited:
                return True
        elif curve.has_own_values and curve.is_flight and not curve.is_same_as(fresh[name]):
            return True
    return False


def _update_curve(curve: _Curve, fresh: _Curve) -> None:
    if curve.is_edited and curve.is_same_as(fresh):
        return
    if curve.has_own_values and not curve.is_flight:
        return
    frames = fresh.frames
    if curve.is_edited and not curve.has_own_values:
        # The artist only moved keys in time, so the new keys move as their old neighbours did.
        shifts = np.interp(frames, curve.generated, curve.frames - curve.generated)
        frames = (frames + shifts).astype(np.float32)
    write_keys(curve.curve, frames, read_keys(fresh.curve)[:, 1])


def copy_animation(old: bpy.types.ID, new: bpy.types.ID) -> None:
    """Copies the action, the NLA strips and the drivers. The actions themselves are shared."""
    if not (source := old.animation_data):
        return
    target = new.animation_data_create()
    use_action(target, source)
    for track in source.nla_tracks:
        copy = target.nla_tracks.new()
        copy.name, copy.mute = track.name, track.mute
        for strip in (each for each in track.strips if each.action):
            added = copy.strips.new(strip.name, int(np.ceil(strip.frame_start)), strip.action)
            for setting in _STRIP_SETTINGS:
                setattr(added, setting, getattr(strip, setting))
    for driver in source.drivers:
        target.drivers.from_existing(src_driver=driver)


def keep_key_edits(old: bpy.types.ID, new: bpy.types.ID) -> None:
    """Gives the new keys to the old owner, except where the artist has changed the old ones."""
    kept, fresh = _generated_action(old), _generated_action(new)
    if kept is None:
        # The artist's own action stays in place of ours.
        if fresh and not any(_actions_of(old)):
            use_action(old.animation_data_create(), new.animation_data)
        return
    animation = old.animation_data
    if kept.users > 1 and animation.action == kept:
        # A duplicate of the plant shares the action, and must not change.
        kept = animation.action = kept.copy()
    if fresh:
        _retime_action(kept, _clock_of(fresh))
    curves, fresh_curves = _generated_curves(old), _generated_curves(new)
    for name, curve in curves.items():
        if name in fresh_curves:
            _update_curve(curve, fresh_curves[name])
        else:
            curves_of(kept).remove(curve.curve)
    # A curve that is in the record but not in the action was deleted by the artist, and stays so.
    for name in fresh_curves.keys() - kept[KEYS_RECORD]["curves"].keys():
        added = fresh_curves[name].curve
        copy = curves_of(kept).new(added.data_path, index=added.array_index)
        write_keys(copy, *read_keys(added).T)
    kept[KEYS_RECORD]["curves"] = fresh[KEYS_RECORD]["curves"].to_dict() if fresh else {}
    kept.update_tag()
