"""The parts through which a plant reads the scene's wind."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np

from ..engine.plant_file import Sway
from ..engine.wind import RINGING, Numbers, pressure_of, respond
from ..nodes.clock import Clock
from ..nodes.geometry import GeometryGraph
from ..nodes.modifiers import add_modifier
from ..nodes.wind import in_live_wind, turns_group
from .meshes import fill_points, new_object

TABLE_KEY = "florigen_wind_table"  # of the part that holds the wind's keyed values
# Of the part that has the plant's place in the world: whether a duplicate needs one of its own.
ANCHOR_KEY = "florigen_is_anchor"


@dataclass(frozen=True)
class KeyedWind:
    """Samples of what is keyed on the wind object. Times are the plant's."""

    start: float = 0
    step: float = 1
    loops: bool = False
    speeds: Numbers | None = None
    headings: Numbers | None = None


def fill_table(table: bpy.types.Object, wind: KeyedWind, metres: float) -> None:
    """`metres` are those in one of the scene's units."""
    given = [each for each in (wind.speeds, wind.headings) if each is not None]
    count = len(given[0]) if given else 2
    speeds = np.ones(count) if wind.speeds is None else wind.speeds
    headings = np.zeros(count) if wind.headings is None else wind.headings
    sizes = speeds if wind.speeds is None else pressure_of(speeds)
    pressures = sizes[:, None] * np.column_stack((np.cos(headings), np.sin(headings), 0 * sizes))
    # A loop has been running for long before the shot.
    rounds = int(np.ceil(RINGING / (wind.step * (count - 1)))) if wind.loops else 0
    pressures = np.concatenate([*[pressures[:-1]] * rounds, pressures])
    frequencies = np.array(table[TABLE_KEY]["frequencies"])
    leans = respond(pressures, wind.step, frequencies, table[TABLE_KEY]["damping"])[:, -count:]
    means = np.column_stack((speeds, headings, 0 * speeds))
    columns = {
        "mean": means,
        "peak": means[np.argmax(speeds >= 0.999 * speeds.max())],
        "is_keyed": (wind.speeds is not None, wind.headings is not None, 0),
        "timing": (wind.start, wind.step, count - 1),
        "units": (wind.loops, metres, 0),
    }
    arrays = {key: np.broadcast_to(each, leans.shape) for key, each in columns.items()}
    flat = {key: each.reshape(-1, 3).astype(np.float32) for key, each in arrays.items()}
    table.data.clear_geometry()
    fill_points(table.data, leans.reshape(-1, 3).astype(np.float32), **flat)
    table.data.update_tag()


class WindParts:
    """Made when first needed, and shared by the variants of a scene."""

    def __init__(self, name: str, clock: Clock, sways: Sequence[Sway]) -> None:
        self._name, self._clock, self._sways = name, clock, sways
        self._frequencies = sorted({each for sway in sways for each in sway.frequencies})

    def rows_of(self, sway: Sway) -> np.typing.NDArray[np.int32]:
        """For each track, its row of the table."""
        return np.searchsorted(self._frequencies, sway.frequencies).astype(np.int32)

    @cached_property
    def anchor(self) -> bpy.types.Object:
        anchor = new_object(bpy.data.meshes.new(f"{self._name} place"))
        anchor[ANCHOR_KEY] = False
        return anchor

    @cached_property
    def turns(self) -> bpy.types.NodeTree:
        table = new_object(bpy.data.meshes.new(f"{self._name} wind"))
        table[TABLE_KEY] = {"frequencies": self._frequencies, "damping": self._sways[0].damping}
        fill_table(table, KeyedWind(), 1)
        graph = GeometryGraph(table.name)
        add_modifier(table, graph, in_live_wind(graph))
        return turns_group(self._name, table, self._clock)
