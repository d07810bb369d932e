"""A property for each field of the schema. They store nothing, and read the active plant."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import bpy

from ..colour import rec709, scene_linear
from ..compatibility import PATH_OPTIONS
from ..document import live
from ..document.plant_object import MEASURES_KEY
from ..document.recipe import Recipe
from ..engine.plant_file import Json, is_scene
from ..importer.stand_in import STAND_IN, has_stand_in, set_stand_in
from ..nodes.modifiers import modifier_for
from . import thumbnails
from .actions import active_plant, active_recipe, set_value, the_plant
from .dates import calendar_properties
from .sections import Item, items_by_key, shown_entries

ACTS = ("wind", "bloom", "fall", "seasons", "growth")
_BREEZE = 3.0  # m/s
_SPREAD = {"name": "±", "description": "How far each may be from that, either way"}
_GROUPS = {False: "florigen_plant", True: "florigen_scene"}
_classes: list[type] = []


def name_of(item: Item, part: str = "") -> str:
    # With a prefix, since a property group has a `name` of its own.
    return "_".join(filter(None, ("the", *item.keys, part)))


def holder_of(recipe: Recipe) -> bpy.types.PropertyGroup | None:
    return getattr(bpy.context.window_manager, _GROUPS[is_scene(recipe.values)], None)


def shortened(value: float) -> float:
    """Blender gives 0.1 back as 0.10000000149."""
    return float(f"{value:.6g}")


def within(schema: Json, value: float) -> float:
    return float(min(max(shortened(value), schema["minimum"]), schema["maximum"]))


def _common(
    item: Item, read: Callable[[Any], object], write: Callable[[Any], object]
) -> dict[str, Any]:
    unit = item.schema.get("x-unit", "")
    # The unit goes in the label, since Blender would convert a length to the scene's unit.
    shows_unit = unit == "m" or unit not in item.keys[-1]
    bounds = item.schema.get("items", item.schema)
    description = item.schema["description"]
    if "minimum" in bounds:
        description += f" From {bounds['minimum']:g} to {bounds['maximum']:g} {unit}".rstrip()
    return {
        "name": f"{item.title} ({unit.replace('degrees', '°')})" if shows_unit else item.title,
        # Blender ends it with a full stop.
        "description": description.rstrip("."),
        "options": set(),
        "get": lambda _: read(item.value(active_recipe())),
        "set": lambda _, value: set_value(item, write(value)),
    }


def float_options(item: Item, bounds: Json) -> dict[str, Any]:
    """Sets the step so that a drag crosses the useful values in a few hundred pixels."""
    low, high, default = bounds["minimum"], bounds["maximum"], item.schema["default"]
    default = default.get("mean") if isinstance(default, dict) else default
    typical = abs(default) if isinstance(default, float) and default else min(high - low, 100) / 10
    return {
        "min": low,
        "max": high,
        "step": min(2.5 * typical, 100),
        "precision": min(max(2 - math.floor(math.log10(typical)), 1), 6),
    }


def as_table(number: float | Json) -> Json:
    return number if isinstance(number, dict) else {"mean": number, "spread": 0}


def _measure(item: Item, given: float) -> float:
    """A size at 0 shows what the plant measures, so that a drag starts from there."""
    if item.keys[0] == "size" and not given and (root := active_plant()):
        return float(root.get(MEASURES_KEY, {}).get(item.keys[-1], 0))
    return float(given)


def _real(item: Item) -> object:
    is_share = (item.schema["minimum"], item.schema["maximum"]) == (0, 1)
    options = _common(item, partial(_measure, item), partial(within, item.schema))
    options |= float_options(item, item.schema)
    if item.keys[0] == "size":
        is_fine = item.keys[-1] in ("trunk_diameter", "foliage")
        options |= {"precision": 2, "step": 1 if is_fine else 5}
    return bpy.props.FloatProperty(**options, subtype="FACTOR" if is_share else "NONE")


def _timed(item: Item) -> object:
    """A curve has no field. Its keys are on the wind object."""
    options = _common(
        item, lambda each: 0 if isinstance(each, dict) else each, partial(within, item.schema)
    )
    return bpy.props.FloatProperty(**options | float_options(item, item.schema))


def _distribution(item: Item, key: str = "mean", **overrides: str) -> object:
    """The field for its mean or for its spread."""
    bounds = item.schema["properties"][key]
    options = _common(
        item,
        lambda number: as_table(number).get(key, 0),
        lambda value: as_table(item.value(active_recipe())) | {key: within(bounds, value)},
    )
    return bpy.props.FloatProperty(**float_options(item, bounds) | options | overrides)


def _integer(item: Item) -> object:
    bounds = {"min": item.schema["minimum"], "max": item.schema["maximum"]}
    usual = max(100, 4 * item.schema.get("default", 0))
    # Blender speeds a drag up to suit the soft range.
    soft_max = min(bounds["max"], 100 * usual)
    return bpy.props.IntProperty(**_common(item, int, int), **bounds, soft_max=soft_max)


def _triple(item: Item) -> object:
    bounds = item.schema["items"]
    subtype = "COLOR" if item.kind == "color" else "XYZ"

    def write(values: Sequence[float]) -> list[float]:
        return [within(bounds, each) for each in (rec709(values) if subtype == "COLOR" else values)]

    options = _common(item, scene_linear if subtype == "COLOR" else tuple, write)
    return bpy.props.FloatVectorProperty(**options, **float_options(item, bounds), subtype=subtype)


def _choice(item: Item) -> object:
    names = item.schema["enum"]
    entries = [(name, name.replace("_", " ").title(), "") for name in names]
    options = _common(
        item, lambda name: names.index(name) if name in names else 0, names.__getitem__
    )
    return bpy.props.EnumProperty(items=entries, **options)


def _text(item: Item) -> object:
    options = _common(item, str, str)
    if item.kind == "path":
        options["subtype"] = "FILE_PATH"
        options["options"] = PATH_OPTIONS
    elif item.keys[-1] == "species":
        options["search"] = lambda _self, _context, _text: [each[0] for each in thumbnails.items]
        options["search_options"] = {"SUGGESTION"}
    return bpy.props.StringProperty(**options)


def _integers(item: Item) -> object:
    def parse(text: str) -> list[object]:
        """A word that is no number is passed on, so that the generator names it in its error."""
        return [int(word) if word.isdecimal() else word for word in re.findall(r"[^\s,]+", text)]

    return bpy.props.StringProperty(**_common(item, lambda each: ", ".join(map(str, each)), parse))


def _list(item: Item) -> object:
    return bpy.props.IntProperty(
        name=item.title,
        description="Which of them is shown below",
        min=1,
        options=set(),
        get=lambda _: item.shown_entry(active_recipe()) + 1,
        set=lambda _, number: shown_entries.update({item.keys: number - 1}),
    )


_MAKERS: dict[str, Callable[[Item], object]] = {
    "real": _real,
    "timed": _timed,
    "number": _distribution,
    "integer": _integer,
    "color": _triple,
    "vector": _triple,
    "choice": _choice,
    "text": _text,
    "path": _text,
    "integers": _integers,
    "list": _list,
}


def _acts(of_scene: bool) -> object:
    items = items_by_key(of_scene=of_scene)
    animate, speed = items["animation.animate"], items["wind.speed"]

    def write(bits: int) -> str:
        acts = [act for place, act in enumerate(ACTS) if bits >> place & 1]
        # Calm air would only give an error.
        if "wind" in acts and speed.value(active_recipe()) == 0:
            set_value(speed, _BREEZE)
        return " ".join(acts)

    options = _common(
        animate, lambda text: sum(1 << n for n, act in enumerate(ACTS) if act in text), write
    )
    entries = [(act, act.title(), "Shift-click to combine several") for act in ACTS]
    return bpy.props.EnumProperty(items=entries, **options | {"options": {"ENUM_FLAG"}})


def _stand_in() -> object:
    def write(_: object, is_on: bool) -> None:
        if modifier_for(root := the_plant(), STAND_IN):
            set_stand_in(root, is_on)
            # Blender does not support operators within a property's callback.
            bpy.app.timers.register(lambda: live.push_undo("Stand-in"))

    return bpy.props.BoolProperty(
        name="Light Stand-in",
        description="The viewport shows a few points, and a render the full plant",
        get=lambda _: bool((root := active_plant()) and has_stand_in(root)),
        set=write,
    )


def register() -> None:
    for of_scene, group in _GROUPS.items():
        items = items_by_key(of_scene=of_scene).values()
        declared = {name_of(i): _MAKERS[i.kind](i) for i in items if i.kind in _MAKERS}
        for item in (each for each in items if each.kind == "number"):
            declared[name_of(item, "spread")] = _distribution(item, "spread", **_SPREAD)
        declared |= {"stand_in": _stand_in(), "acts": _acts(of_scene)}
        if not of_scene:
            declared |= calendar_properties()
        holder = type(group.title(), (bpy.types.PropertyGroup,), {"__annotations__": declared})
        bpy.utils.register_class(holder)
        _classes.append(holder)
        # On the window manager, whose properties push no undo step when they change.
        setattr(bpy.types.WindowManager, group, bpy.props.PointerProperty(type=holder))


def unregister() -> None:
    for group, holder in zip(_GROUPS.values(), _classes, strict=False):
        delattr(bpy.types.WindowManager, group)
        bpy.utils.unregister_class(holder)
    _classes.clear()
