"""A plant's clock: the root's property `florigen_time`, and the drivers that play all keys by it.

The generated keyframes stay in their actions, where artists and exporters find them. Drivers hold a
copy of each curve, since an action can only follow the timeline.
"""

from collections.abc import Iterable, Iterator

import bpy
import numpy as np

from ..compatibility import curves_of, new_curve
from ..importer.keyframes import KEYS_RECORD, curve_name, read_keys, write_keys
from ..importer.meshes import read_array
from ..nodes.clock import CLOCK_PART_KEY, LINK_KEY, TIME_KEY, Clock
from ..nodes.drivers import drive, driver_of, source_of

TIME_PATH, _LINK_PATH = f'["{TIME_KEY}"]', f'["{LINK_KEY}"]'
_TRACK = "Florigen timeline"
_LINEAR = 1


def _track_of(root: bpy.types.Object) -> bpy.types.NlaTrack | None:
    return root.animation_data and root.animation_data.nla_tracks.get(_TRACK)


def _is_timeline_driver(curve: bpy.types.FCurve | None) -> bool:
    return bool(
        curve and not curve.driver.variables and curve.driver.expression.startswith("(frame")
    )


def is_keyed(root: bpy.types.Object) -> bool:
    """Whether the artist has keyed or driven its clock."""
    if not (animation := root.animation_data):
        return False
    tracks = (each for each in animation.nla_tracks if each.name != _TRACK)
    actions = [animation.action, *(strip.action for each in tracks for strip in each.strips)]
    driver = driver_of(root, TIME_PATH)
    return any(each and curves_of(each).find(TIME_PATH) for each in actions) or bool(
        driver and not _is_timeline_driver(driver)
    )


def _add_strip(root: bpy.types.Object, clock: Clock, last: int) -> None:
    """It lies under the root's action, so any key of the artist's takes its place."""
    holder = bpy.data.objects.new("Florigen worker", None)
    holder[TIME_KEY] = 0.0
    holder.animation_data_create().action = action = bpy.data.actions.new(_TRACK)
    frames = np.array([clock.start, last], np.float32)
    write_keys(new_curve(holder, TIME_PATH, 0), frames, (frames - clock.start) / clock.rate)
    bpy.data.objects.remove(holder)
    if not (track := _track_of(root)):
        track = root.animation_data_create().nla_tracks.new()
        track.name = _TRACK
    for strip in list(track.strips):
        track.strips.remove(strip)
    track.strips.new(_TRACK, clock.start, action)


def stop_clock(root: bpy.types.Object) -> None:
    """Takes away what makes it follow the timeline. The artist's keys stay."""
    if _is_timeline_driver(driver := driver_of(root, TIME_PATH)):
        root.animation_data.drivers.remove(driver)
    if track := _track_of(root):
        root.animation_data.nla_tracks.remove(track)


def follow_timeline(root: bpy.types.Object, clock: Clock, frames: int, *, only_sways: bool) -> None:
    """Call it within `removing_unused`."""
    for key, value, about in (
        (TIME_KEY, 0.0, "The plant's clock in seconds. Key it to hold, slow or reverse the plant"),
        (LINK_KEY, False, "The wind follows that clock too, and not the timeline"),
    ):
        if key not in root:
            root[key] = value
            root.id_properties_ui(key).update(description=about)
            root.property_overridable_library_set(f'["{key}"]', True)
    # The FBX exporter would bake every twig at each frame of a strip, and wind needs none.
    if only_sways and not root[LINK_KEY] and not is_keyed(root):
        stop_clock(root)
        driver = root.driver_add(TIME_PATH).driver
        driver.expression = f"(frame - {clock.start}) / {clock.rate!r}"
        return
    if _is_timeline_driver(driver_of(root, TIME_PATH)):
        stop_clock(root)
    _add_strip(root, clock, max(clock.start + max(frames, 1), bpy.context.scene.frame_end + 1))


def is_overruled(root: bpy.types.Object) -> bool:
    """Whether our driver keeps the artist from timing a plant that only sways."""
    return _is_timeline_driver(driver_of(root, TIME_PATH)) and bool(
        root.get(LINK_KEY) or is_keyed(root)
    )


def _seconds_and_values(curve: bpy.types.FCurve, record: bpy.types.bpy_struct) -> np.ndarray:
    keys = read_keys(curve)
    kinds = read_array(curve.keyframe_points, "interpolation", 1, np.int32)
    if curve.modifiers or (kinds != _LINEAR).any():
        frames = np.union1d(np.arange(keys[0, 0], keys[-1, 0], 0.25), keys[:, 0])
        keys = np.column_stack((frames, [curve.evaluate(each) for each in frames]))
    return np.column_stack(((keys[:, 0] - record["start"]) / record["rate"], keys[:, 1])).astype(
        np.float32
    )


def _play_keys(owner: bpy.types.ID, root: bpy.types.Object) -> None:
    """An action that the artist has put into a strip keeps the strip's timing."""
    animation, played = owner.animation_data, set()
    record = animation.action and animation.action.get(KEYS_RECORD)
    for curve in curves_of(animation.action) if record else ():
        path, index = curve.data_path, curve.array_index
        known = driver_of(owner, path, index)
        is_artists = known and source_of(known)[1] != TIME_PATH
        if curve_name(curve) not in record["curves"] or is_artists or curve.mute or curve.is_empty:
            continue
        driver, keys = (
            drive(owner, path, index, root, TIME_PATH),
            _seconds_and_values(curve, record),
        )
        played.add((path, index))
        if not np.array_equal(read_keys(driver), keys):
            # Not by `write_keys`, since Blender would merge keys a hundredth of a second apart.
            points, driver.extrapolation = driver.keyframe_points, "CONSTANT"
            points.clear()
            points.add(len(keys))
            points.foreach_set("co", keys.ravel())
            points.foreach_set("interpolation", np.full(len(keys), _LINEAR, np.int32))
            owner.update_tag()
    for driver in list(animation.drivers):
        if (
            source_of(driver)[1] == TIME_PATH
            and (driver.data_path, driver.array_index) not in played
        ):
            animation.drivers.remove(driver)


def keyed_owners(objects: Iterable[bpy.types.Object]) -> Iterator[bpy.types.ID]:
    for each in objects:
        owners = (each, getattr(each.data, "shape_keys", None))
        yield from (
            owner for owner in owners if owner and owner.animation_data and not owner.library
        )


def play_by_clock(root: bpy.types.Object, objects: Iterable[bpy.types.Object]) -> None:
    """Makes those parts and petals read the root's clock, with their keys as they are now."""
    objects = list(objects)
    for part in (each for each in objects if CLOCK_PART_KEY in each):
        for index, path in enumerate((TIME_PATH, _LINK_PATH)):
            drive(part, "location", index, root, path)
    for owner in keyed_owners(each for each in objects if CLOCK_PART_KEY not in each):
        _play_keys(owner, root)
