"""A leaf's colours through its year, as formats/README.md specifies them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..engine.plant_file import Json
from .graph import Graph, Source


@dataclass(frozen=True)
class LeafState:
    stage: Source
    shade: Source
    phase: Source
    lateness: Source  # this and the rest vary across the blade
    vein: Source
    blotch: Source


def _sum(graph: Graph, start: Source, *terms: tuple[Source, float]) -> Source:
    for value, weight in terms:
        start = graph.multiply_add(value, weight, start)
    return start


def aged(
    graph: Graph, pigments: Json, leaf: LeafState, summer: Mapping[str, Source]
) -> dict[str, Source]:
    """The tints for reflection and transmission, given those of summer."""
    first, second = (graph.math("FRACT", graph.multiply(leaf.phase, k)) for k in (61, 397))
    late = graph.minimum(_sum(graph, leaf.shade, (first, 0.15)), 1)
    start = _sum(graph, 1, (late, 0.7 * pigments["sunLead"]))
    span = {"Value": leaf.stage, "From Min": start, "From Max": 2}
    turned = graph.value("ShaderNodeMapRange", span)
    here = _sum(graph, turned, (leaf.lateness, -0.27), (leaf.blotch, -0.11))
    yellow = graph.smoothstep(0, 0.13, here)
    reddening = _sum(
        graph, 1.5 * pigments["accentShare"], (late, -0.9), (second, -0.4), (leaf.blotch, -0.3)
    )
    red = graph.smoothstep(-0.45, 0.55, reddening)
    red = graph.multiply(red, graph.smoothstep(0.03, 0.36, here))
    red = graph.multiply(red, _sum(graph, min(9 * pigments["accentShare"], 1), (leaf.vein, -0.7)))
    dying = _sum(graph, turned, (leaf.lateness, -0.17), (leaf.blotch, -0.36), (second, -0.12))
    brown = graph.smoothstep(0.33, 0.45, dying)
    green = graph.smoothstep(0.35, 1, leaf.stage)
    tone = _sum(graph, 0.75, (first, 0.4), (leaf.blotch, 0.15))

    def tint(control: str, dead_share: float) -> Source:
        autumn = graph.mix_color(red, pigments["autumn"], pigments["accent"])
        autumn = graph.mix_color(brown, autumn, [dead_share * part for part in pigments["dead"]])
        living = graph.mix_color(green, pigments["spring"], summer[control])
        return graph.mix_color(yellow, living, graph.vector_math("MULTIPLY", autumn, tone))

    return {"Color": tint("Color", 1), "Transmission": tint("Transmission", 0.45)}
