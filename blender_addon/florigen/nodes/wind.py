"""The nodes that turn bones in the scene's wind. formats/README.md specifies the formulas."""

import bpy

from ..engine import wind as formulas
from .clock import Clock
from .geometry import MATRIX, VECTOR, GeometryGraph
from .graph import Source

WIND_NODE = "Wind"  # the node that names the scene's wind object


def _about_z(graph: GeometryGraph, vector: Source, angle: Source) -> Source:
    inputs = {"Vector": vector, "Angle": angle}
    return graph.value("ShaderNodeVectorRotate", inputs, rotation_type="Z_AXIS")


def _pressure(graph: GeometryGraph, speed: Source) -> Source:
    square = graph.multiply(speed, speed)
    base = graph.multiply_add(square, 1 / formulas.YIELDING_SPEED_SQUARED, 1)
    yielding = graph.math("POWER", base, formulas.YIELDING_POWER)
    return graph.multiply(graph.multiply(square, formulas.PRESSURE), yielding)


def in_live_wind(graph: GeometryGraph) -> Source:
    """Completes a table of the wind's keyed values with those that are not keyed.

    The table's own X and Y are driven by the wind object's speed and Z rotation.
    """
    wind = graph.node("GeometryNodeObjectInfo", name=WIND_NODE).outputs
    own = graph.node("GeometryNodeObjectInfo", {"Object": graph.value("GeometryNodeSelfObject")})
    live_speed, own_turn, _ = graph.xyz(own.outputs["Location"])
    x, y, _ = graph.xyz(graph.transform_direction((0, 0, 1), wind["Transform"]))
    has_speeds, has_headings, _ = graph.xyz(graph.attribute("is_keyed", VECTOR))
    # All of its heading, or with keys the part that comes from a parent.
    turn = graph.subtract(graph.math("ARCTAN2", y, x), graph.multiply(own_turn, has_headings))

    def completed(key: str) -> Source:
        speed, heading, _ = graph.xyz(graph.attribute(key, VECTOR))
        speed = graph.mix(has_speeds, graph.maximum(live_speed, 0), speed)
        return graph.vector(speed, graph.add(heading, turn), _pressure(graph, speed))

    lean = _about_z(graph, graph.attribute("position", VECTOR), turn)
    lean = graph.scale(lean, graph.mix(has_speeds, _pressure(graph, live_speed), 1))
    table = graph.input()
    stored = {"mean": completed("mean"), "peak": completed("peak"), "lean": lean}
    for key, value in (stored | {"origin": wind["Location"]}).items():
        table = graph.store(table, key, VECTOR, value)
    return table


class _Turns:
    """Builds the group that gives each bone its turn."""

    def __init__(self, name: str, table: bpy.types.Object) -> None:
        graph = self.graph = GeometryGraph(f"{name} turns")
        self.table, self.gusts = graph.geometry_of(table), graph.add_input("Gusts", "Geometry")
        self.world = graph.add_input("World", "Matrix")
        self.period, self.length = (graph.add_input(each, "Float") for each in ("Period", "Steps"))
        self.flexibility = graph.add_input("Flexibility", "Float")
        self.peak_speed, self.peak_heading, _ = graph.xyz(self.constant("peak"))
        self.loops, self.metres, _ = graph.xyz(self.constant("units"))

    def constant(self, key: str) -> Source:
        return self.graph.sample(self.table, key, VECTOR, 0)

    def number(self, key: str) -> Source:
        return self.graph.attribute(key, "FLOAT")

    def along_and_across(self, point: Source) -> Source:
        graph = self.graph
        offset = graph.vector_math(
            "SUBTRACT", graph.transform_point(point, self.world), self.constant("origin")
        )
        return _about_z(
            graph, graph.scale(offset, self.metres), graph.multiply(self.peak_heading, -1)
        )

    def delay_at(self, point: Source) -> Source:
        graph, place = self.graph, self.along_and_across(point)
        distance = graph.xyz(place)[0]
        for along, across, height in formulas.FRONT_WAVES:
            sine = graph.math("SINE", graph.vector_math("DOT_PRODUCT", place, (along, across, 0)))
            distance = graph.multiply_add(sine, height, distance)
        return graph.divide(distance, graph.maximum(self.peak_speed, formulas.SLOWEST_TRAVEL))

    def mean_and_lean(self, time: Source) -> tuple[Source, Source]:
        graph = self.graph
        start, step, steps = graph.xyz(self.constant("timing"))
        place = graph.divide(graph.subtract(time, start), step)
        place = graph.mix(
            self.loops, graph.clamp(place, 0, steps), graph.math("FLOORED_MODULO", place, steps)
        )
        row = graph.multiply(graph.attribute("row", "INT"), graph.add(steps, 1))
        return (
            graph.sample_between(self.table, "mean", VECTOR, 0, place),
            graph.sample_between(self.table, "lean", VECTOR, row, place),
        )

    def step_at(self, time: Source) -> Source:
        graph = self.graph
        return graph.multiply(graph.math("FRACT", graph.divide(time, self.period)), self.length)

    def gust(self, key: str, kind: str, track: str, step: Source) -> Source:
        """Each track has its first sample again at its end."""
        graph = self.graph
        start = graph.multiply(graph.attribute(track, "INT"), graph.add(self.length, 1))
        return graph.sample_between(self.gusts, key, kind, start, step)

    def stiffening(self, pressure: Source) -> Source:
        give = self.graph.multiply(self.number("give"), self.flexibility)
        return self.graph.divide(1, self.graph.multiply_add(give, pressure, 1))

    def bend(self, mean: list[Source], lean: Source, gust: Source) -> Source:
        graph, (_, heading, pressure) = self.graph, mean
        kept = self.stiffening(pressure)
        strength = graph.multiply(
            graph.multiply(pressure, kept), graph.multiply_add(kept, 0.5, 0.5)
        )
        share = graph.multiply(
            self.stiffening(graph.vector_math("LENGTH", lean)), self.number("placed")
        )
        push = graph.vector_math(
            "ADD", graph.scale(_about_z(graph, gust, heading), strength), graph.scale(lean, share)
        )
        # Only its direction, since the plant may be scaled.
        way = graph.vector_math(
            "NORMALIZE", graph.transform_direction(push, graph.inverse(self.world))
        )
        size = graph.multiply(graph.vector_math("LENGTH", push), self.flexibility)
        return graph.scale(
            graph.vector_math("CROSS_PRODUCT", graph.attribute("lever", VECTOR), way), size
        )

    def flutter(self, speed: Source, gust: Source, shake: Source) -> Source:
        graph = self.graph
        burst = graph.maximum(graph.multiply_add(gust, 0.9, 1), 0.1)
        stir = graph.multiply(graph.math("TANH", graph.divide(speed, 6)), burst)
        felt = graph.multiply(
            speed, graph.multiply_add(shake, 0.1, graph.multiply_add(gust, 0.5, 1))
        )
        flipped = graph.multiply(graph.smoothstep(4.5, 12, felt), self.number("flip"))
        return graph.scale(
            graph.attribute("twist", VECTOR), graph.multiply_add(stir, shake, flipped)
        )

    def turn(self, clock: Clock) -> Source:
        graph = self.graph
        place = graph.scale(graph.attribute("position", VECTOR), self.number("placed"))
        late = graph.add(self.delay_at(place), self.number("delay"))
        time = graph.subtract(clock.wind_time(graph), late)
        drift = graph.vector_math("DOT_PRODUCT", self.along_and_across((0, 0, 0)), (0.5, 0.9, 0))
        own = self.step_at(graph.add(graph.add(time, drift), self.number("offset")))
        shared = self.gust("position", VECTOR, "track", self.step_at(time))
        eddies = graph.scale(self.gust("position", VECTOR, "track", own), 0.6)
        gust = graph.vector_math("MULTIPLY_ADD", shared, (0.8, 0.8, 0.8), eddies)
        vector, lean = self.mean_and_lean(time)
        mean, shake = graph.xyz(vector), self.gust("shake", "FLOAT", "shake_track", own)
        flutter = self.flutter(mean[0], graph.xyz(shared)[0], shake)
        return graph.vector_math("ADD", self.bend(mean, lean, gust), flutter)


def turns_group(name: str, table: bpy.types.Object, clock: Clock) -> bpy.types.NodeTree:
    """It stores each bone's `turn_vector`, and as `motion` that turn about its pivot."""
    builder = _Turns(name, table)
    graph = builder.graph
    bones = graph.store(graph.input(), "turn_vector", VECTOR, builder.turn(clock))
    rotation = graph.rotation_by(graph.attribute("turn_vector", VECTOR))
    pivot = graph.attribute("position", VECTOR)
    shift = graph.vector_math("SUBTRACT", pivot, graph.rotate(pivot, rotation))
    motion = graph.value(
        "FunctionNodeCombineTransform", {"Translation": shift, "Rotation": rotation}
    )
    return graph.finish({"Geometry": graph.store(bones, "motion", MATRIX, motion)})
