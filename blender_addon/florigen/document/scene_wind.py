"""The scene's one wind: an arrow whose `speed` and Z rotation the artist can key."""

import math

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..compatibility import curves_of, new_curve
from ..engine.plant_file import Json
from ..engine.wind import RINGING, SAMPLES_A_SECOND, Numbers
from ..errors import InputError
from ..importer.keyframes import read_keys
from ..importer.plant_space import scene_units
from ..importer.wind_parts import KeyedWind
from ..nodes.clock import Clock, scene_fps
from .obj_export import world_matrix

WIND_KEY = "florigen_wind"  # of the scene, its wind; and of that, the settings that last keyed it
SPEED = "speed"
# The path and index of each setting's property, and that property's value for one of its units.
CHANNELS = {"speed": (f'["{SPEED}"]', 0, 1.0), "direction": ("rotation_euler", 2, math.pi / 180)}
# What the generator takes: each setting's bounds, the seconds of a curve, and its points.
_BOUNDS, _SECONDS, _POINTS = {"speed": (0.01, 40), "direction": (-3600, 3600)}, 1000, 256


def wind_of(scene: bpy.types.Scene | None = None) -> bpy.types.Object | None:
    """The scene's wind, if it has one. Its `speed` is in m/s, and it blows where it points."""
    wind = (scene or bpy.context.scene).get(WIND_KEY)
    return wind if isinstance(wind, bpy.types.Object) and wind.users_collection else None


def is_wind(candidate: bpy.types.Object | None) -> bool:
    return candidate is not None and WIND_KEY in candidate


def add_wind() -> bpy.types.Object:
    wind = bpy.data.objects.new("Wind", None)
    wind.empty_display_type, wind.empty_display_size = "SINGLE_ARROW", 2 * scene_units()[0][0]
    # In this order, turning the arrow that lies level changes Z alone.
    wind.rotation_mode, wind.rotation_euler = "YXZ", (0, math.pi / 2, 0)
    wind.lock_rotation, wind.lock_scale = (True, True, False), (True,) * 3
    wind[WIND_KEY], wind[SPEED] = {}, 0.0
    about = "The mean speed in m/s: 2 is a breeze, and 8 strong"
    wind.id_properties_ui(SPEED).update(min=0, max=40, description=about)
    bpy.context.scene.collection.objects.link(wind)
    bpy.context.scene[WIND_KEY] = wind
    return wind


def _curve_of(wind: bpy.types.Object, key: str) -> bpy.types.FCurve | None:
    action, (path, index, _) = wind.animation_data and wind.animation_data.action, CHANNELS[key]
    curve = curves_of(action).find(path, index=index) if action else None
    return curve if curve and not curve.mute and not curve.is_empty else None


def _stamp(curve: bpy.types.FCurve) -> list[float]:
    keys = np.hstack([read_keys(curve, each) for each in ("co", "handle_left", "handle_right")])
    kinds = [hash(tuple(each.interpolation.encode())) % 97 for each in curve.keyframe_points]
    return [*keys.ravel().tolist(), *kinds, len(curve.modifiers)]


def _given(wind: bpy.types.Object, key: str) -> Json | None:
    """The setting that made that curve, with the frame of its time 0, unless it has changed."""
    curve, record = _curve_of(wind, key), wind[WIND_KEY].get(key)
    return record.to_dict() if curve and record and list(record["stamp"]) == _stamp(curve) else None


def has_artists_keys(wind: bpy.types.Object, key: str) -> bool:
    return bool(_curve_of(wind, key) and not _given(wind, key))


def _frame_range(curve: bpy.types.FCurve) -> tuple[float, float]:
    first, last = curve.range() if curve.keyframe_points else (math.inf, -math.inf)
    if curve.modifiers or curve.extrapolation != "CONSTANT":
        scene, margin = bpy.context.scene, RINGING * scene_fps()
        return min(first, scene.frame_start - margin), max(last, scene.frame_end + margin)
    return first, last


def _setting(wind: bpy.types.Object, key: str, start: int) -> float | Json:
    (path, index, unit), rate = CHANNELS[key], scene_fps()
    if not (curve := _curve_of(wind, key)):
        value = wind.rotation_euler[index] if index else wind.path_resolve(path)
        return float(f"{np.clip(value / unit, *_BOUNDS[key]):.6g}")
    if (given := _given(wind, key)) and (given["start"], given["rate"]) == (start, rate):
        return {"over": "time", "curve": np.reshape(given["points"], (-1, 2)).tolist()}
    first, last = np.clip((np.array(_frame_range(curve)) - start) / rate, -_SECONDS, _SECONDS - 1)
    times = np.linspace(
        first, max(last, first + 1 / rate), min(2 + int((last - first) * rate), _POINTS)
    )
    values = np.clip([curve.evaluate(start + each * rate) / unit for each in times], *_BOUNDS[key])
    return {"over": "time", "curve": np.column_stack((times, values)).round(5).tolist()}


def wind_settings(start: int) -> Json:
    """The scene's wind, if any, as the keys of a plant whose shot starts at that frame."""
    wind = wind_of()
    return {key: _setting(wind, key, start) for key in CHANNELS} if wind else {}


def check_settable(keys: list[str]) -> None:
    if (wind := wind_of()) and (keyed := [key for key in keys if has_artists_keys(wind, key)]):
        raise InputError(
            f"wind.{keyed[0]}: the scene's wind has keyframes, on {wind.name}; change those, and "
            "leave this setting out"
        )


def _slopes(times: Numbers, values: Numbers) -> Numbers:
    """As the generator's curves have them, which never overshoot their points."""
    secants = np.diff(values) / np.diff(times)
    before, after = secants[:-1], secants[1:]
    inner = np.divide(2 * before * after, before + after, 0 * before, where=before * after > 0)
    return np.concatenate((secants[:1], inner, secants[-1:]))


def _add_keys(wind: bpy.types.Object, key: str, points: Numbers, start: int) -> float:
    """Returns the setting's value in the current frame."""
    (path, index, unit), rate = CHANNELS[key], scene_fps()
    frames, values = start + points[:, 0] * rate, points[:, 1] * unit
    animation = wind.animation_data_create()
    animation.action = animation.action or bpy.data.actions.new(wind.name)
    curve, gaps, slopes = new_curve(wind, path, index), np.diff(frames) / 3, _slopes(frames, values)
    curve.keyframe_points.add(len(frames))
    for each in curve.keyframe_points:
        each.handle_left_type = each.handle_right_type = "ALIGNED"
    reaches = {
        "co": 0 * frames,
        "handle_left": -np.r_[gaps[0], gaps],
        "handle_right": np.r_[gaps, gaps[-1]],
    }
    for field, reach in reaches.items():
        placed = np.column_stack((frames + reach, values + reach * slopes)).astype(np.float32)
        curve.keyframe_points.foreach_set(field, placed.ravel())
    record = {"points": points.ravel().tolist(), "start": start, "rate": rate}
    wind[WIND_KEY][key] = record | {"stamp": _stamp(curve)}
    return float(curve.evaluate(bpy.context.scene.frame_current) / unit)


def set_wind(wind: bpy.types.Object, settings: Json, start: int) -> None:
    """Each of the settings is a number, or a curve over the seconds from that frame."""
    for key, value in settings.items():
        if curve := _curve_of(wind, key):
            curves_of(wind.animation_data.action).remove(curve)
        wind[WIND_KEY].pop(key, None)
        is_curve = isinstance(value, dict)
        now = _add_keys(wind, key, np.array(value["curve"], float), start) if is_curve else value
        if key == "speed":
            wind[SPEED] = float(now)
        else:
            wind.rotation_euler.z = math.radians(now)
    wind.update_tag()


def sample_keys(wind: bpy.types.Object, clock: Clock) -> KeyedWind:
    curves = [_curve_of(wind, key) for key in CHANNELS]
    if not (ranges := [_frame_range(each) for each in curves if each]):
        return KeyedWind()
    first, last = np.clip(
        (np.array([np.min(ranges), np.max(ranges)]) - clock.start) / clock.rate, -_SECONDS, _SECONDS
    )
    first, length = (0, clock.period) if clock.period else (first, last - first + RINGING)
    steps = math.ceil(length * SAMPLES_A_SECOND - 1e-4)
    frames = (clock.start + clock.rate * np.linspace(first, first + length, steps + 1)).tolist()
    speeds, headings = (
        each and np.array([each.evaluate(frame) for frame in frames]) for each in curves
    )
    return KeyedWind(
        first,
        length / steps,
        bool(clock.period),
        speeds if speeds is None else speeds.clip(0),
        headings,
    )


def in_plant_space(settings: Json, space: Matrix) -> Json:
    """The keys that give the generator that wind as a plant in that space feels it."""
    wind, back = wind_of(), space.inverted_safe()
    base, place = 0.0, Vector(settings.get("position", (0, 0, 0)))
    if wind:
        matrix = world_matrix(wind)
        place, way = back @ matrix.translation, matrix.col[2]
        base = math.atan2(way.y, way.x) - wind.rotation_euler.z
    east = back.to_3x3() @ Vector((math.cos(base), math.sin(base), 0))
    turn, sign = math.degrees(math.atan2(east.y, east.x)), -1 if space.is_negative else 1

    def turned(degrees: float) -> float:
        return float(np.clip(round(turn + sign * degrees, 3), *_BOUNDS["direction"]))

    direction = settings["direction"]
    if isinstance(direction, dict):
        direction = direction | {
            "curve": [[time, turned(each)] for time, each in direction["curve"]]
        }
    else:
        direction = turned(direction)
    return {
        "wind.direction": direction,
        "wind.position": np.clip(place, -5e4, 5e4).round(3).tolist(),
    }
