"""The day of the year as a date, and as a season."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Any

import bpy

from .actions import active_recipe, set_value
from .sections import item_of

# A leap year would move every day after February.
_YEAR = 2001
_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
# For each, its first day in the north, and the day that shows it.
_SEASONS = {"spring": (60, 125), "summer": (152, 200), "autumn": (244, 293), "winter": (335, 20)}


def _date() -> date:
    day = min(max(int(active_recipe().at(["day"]) or 1), 1), 365)
    return date(_YEAR, 1, 1) + timedelta(day - 1)


def _set_day(day: int) -> None:
    set_value(item_of(active_recipe(), "day"), float(day))


def _set_date(month: int, day: int) -> None:
    # The 31st of a shorter month is its last day.
    _, last = monthrange(_YEAR, month)
    _set_day(date(_YEAR, month, min(day, last)).timetuple().tm_yday)


def _across_equator(day: int) -> int:
    is_south = active_recipe().at(("season", "hemisphere")) == "south"
    return (day + 181) % 364 + 1 if is_south else day


def _season(_: object) -> int:
    if not (day := int(active_recipe().at(["day"]) or 0)):
        return 0
    return sum(first <= _across_equator(day) for first, _ in _SEASONS.values()) or len(_SEASONS)


def _set_season(_: object, number: int) -> None:
    _set_day(_across_equator(list(_SEASONS.values())[number - 1][1]) if number else 0)


def calendar_properties() -> dict[str, Any]:
    seasons = [("best", "At Its Best", "No day: all its leaves and flowers at once")]
    seasons += [(name, name.title(), "") for name in _SEASONS]
    return {
        "season": bpy.props.EnumProperty(
            name="Season", items=seasons, options=set(), get=_season, set=_set_season
        ),
        "month": bpy.props.EnumProperty(
            name="Month",
            items=[(each, each, "") for each in _MONTHS],
            options=set(),
            get=lambda _: _date().month - 1,
            set=lambda _, index: _set_date(index + 1, _date().day),
        ),
        "day_of_month": bpy.props.IntProperty(
            name="Day",
            min=1,
            max=31,
            options=set(),
            get=lambda _: _date().day,
            set=lambda _, day: _set_date(_date().month, day),
        ),
    }
