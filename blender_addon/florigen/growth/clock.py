"""Which step of growth a frame shows."""

from dataclasses import dataclass

from ..morphs import FIRST_FRAME
from ..nodes import Graph, Source


@dataclass(frozen=True)
class Clock:
    steps: int
    steps_a_frame: float

    def _at(self, graph: Graph, frame: Source) -> Source:
        since = graph.math("MAXIMUM", graph.math("SUBTRACT", frame, FIRST_FRAME), 0)
        return graph.math("MINIMUM", graph.math("MULTIPLY", since, self.steps_a_frame), self.steps)

    def progress(self, graph: Graph) -> Source:
        return self._at(graph, graph.node("GeometryNodeInputSceneTime").outputs["Frame"])

    def step(self, graph: Graph) -> Source:
        """That of the whole frame, as motion blur needs the same pieces all through the shutter."""
        frame = graph.math("ROUND", graph.node("GeometryNodeInputSceneTime").outputs["Frame"])
        return graph.math("MINIMUM", graph.math("FLOOR", self._at(graph, frame)), self.steps - 1)
