"""The two times that a plant reads: its own clock, which the artist may key, and the wind's."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import bpy

from ..engine.plant_file import Floats, PlantFile
from .graph import Graph, Source

# Properties of the root: its clock in seconds, and whether the wind reads that too.
TIME_KEY, LINK_KEY = "florigen_time", "florigen_time_moves_wind"
# Marks the part whose X and Y are driven by those two, since nodes cannot read a property.
CLOCK_PART_KEY = "florigen_is_clock"
_RATE_NODE = "Rate"
_CLOCK_KEY = "florigen_clock"


def scene_fps(scene: bpy.types.Scene | None = None) -> float:
    render = (scene or bpy.context.scene).render
    return float(render.fps / render.fps_base)


def rate_for(fps: float, period: float) -> float:
    """Frames a second, adjusted so that a loop lasts a whole number of frames."""
    return max(round(period * fps), 1) / period if period else fps


def _scene_rate(graph: Graph, now: bpy.types.Node, period: float, stored: Source) -> Source:
    """No node gives the rate, so this divides the frame by the time, except at frame 0."""
    ratio = graph.divide(now.outputs["Frame"], now.outputs["Seconds"])
    # Rounded, so that it is the same in each frame, and a loop has whole frames.
    unit = period or 1000
    rate = graph.divide(graph.math("ROUND", graph.multiply(ratio, unit)), unit)
    return graph.mix(graph.math("GREATER_THAN", rate, 0), stored, rate)


class _Nodes:
    """Made when first needed, and shared by the variants of a scene."""

    def __init__(self, start: int, rate: float, period: float) -> None:
        self._start, self._rate, self._period = start, rate, period

    @cached_property
    def group(self) -> bpy.types.NodeTree:
        part = bpy.data.objects.new("Florigen clock", bpy.data.meshes.new("Florigen clock"))
        part[CLOCK_PART_KEY] = True
        graph = Graph(bpy.data.node_groups.new("Florigen clock", "GeometryNodeTree"))
        graph.tree[_CLOCK_KEY] = True
        now = graph.node("GeometryNodeInputSceneTime")
        stored = graph.value("ShaderNodeValue", name=_RATE_NODE, label="frames a second")
        stored.default_value = self._rate
        info = graph.node("GeometryNodeObjectInfo", {"Object": part})
        time, is_linked, _ = graph.xyz(info.outputs["Location"])
        frames = graph.subtract(now.outputs["Frame"], self._start)
        real = graph.divide(frames, _scene_rate(graph, now, self._period, stored))
        outputs = {
            "Time": time,
            "Whole Frames": graph.math("ROUND", graph.multiply(time, stored)),
            "Rate": stored,
            "Wind Time": graph.mix(is_linked, real, time),
        }
        for name in outputs:
            graph.tree.interface.new_socket(name, in_out="OUTPUT", socket_type="NodeSocketFloat")
        return graph.finish(outputs)


@dataclass(frozen=True)
class Clock:
    start: int  # the frame of time 0
    rate: float
    period: float = 0  # s, of a loop
    delay: float = 0  # s by which a scene's variant is behind the clock
    nodes: _Nodes | None = field(default=None, compare=False)

    def frames_at(self, times: Floats) -> Floats:
        return self.start + (times + self.delay) * self.rate

    def delayed(self, seconds: float) -> Self:
        return replace(self, delay=seconds)

    def _read(self, graph: Graph) -> bpy.types.bpy_prop_collection:
        assert self.nodes
        return graph.node("GeometryNodeGroup", node_tree=self.nodes.group).outputs

    def count(self, graph: Graph, per_second: float, *, of_whole_frame: bool = False) -> Source:
        """The seconds on the plant's clock, times `per_second`."""
        now, late = self._read(graph), -self.delay * per_second
        if of_whole_frame:
            return graph.multiply_add(
                now["Whole Frames"], graph.divide(per_second, now["Rate"]), late
            )
        return graph.multiply_add(now["Time"], per_second, late)

    def wind_time(self, graph: Graph) -> Source:
        return self._read(graph)["Wind Time"]


def clock_for(file: PlantFile, start: int) -> Clock:
    """The clock of a file's animation, at the scene's frame rate."""
    animation, period = file.animation, 0.0
    if animation and animation.sway and file.settings.get("animation", {}).get("ending") == "loop":
        period = animation.frames / animation.fps
    rate = rate_for(scene_fps(), period)
    return Clock(start, rate, period, nodes=_Nodes(start, rate, period))


def set_rate(tree: bpy.types.NodeTree, rate: float) -> None:
    """Sets the frame rate of every clock within these geometry nodes."""
    if _CLOCK_KEY in tree:
        tree.nodes[_RATE_NODE].outputs[0].default_value = rate
    for inner in {node.node_tree for node in tree.nodes if node.type == "GROUP"} - {None}:
        set_rate(inner, rate)
