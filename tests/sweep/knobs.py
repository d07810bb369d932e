"""The parameters of a plant, and the values to try for each."""

import json
import re
from dataclasses import dataclass
from functools import cache

from running import florigen

# These tables are for organs or a model that a plant has only if it sets them.
OPTIONAL = ("flower", "male_flower", "female_flower", "tendril", "grammar")


@cache
def schema(*, of_scene):
    return json.loads(florigen("schema", *["--scene"] * of_scene))


def declared(rule, path=""):
    """Every parameter's key, without the numbers of entries."""
    for key, inner in rule["properties"].items():
        if "x-kind" not in inner:
            yield from declared(inner.get("items", inner), f"{path}{key}.")
        elif "default" in inner:
            yield path + key


def name_of(key):
    return re.sub(r"\.\d+", "", key)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


@dataclass(frozen=True)
class Knob:
    key: str
    rule: dict
    value: object

    @property
    def name(self):
        return name_of(self.key)

    @property
    def kind(self):
        return self.rule["x-kind"]

    @property
    def is_set(self):
        return self.value != self.rule["default"]

    def bounds(self):
        rule = self.rule
        while "minimum" not in rule:
            rule = rule["items"][-1] if isinstance(rule["items"], list) else rule["items"]
        return rule["minimum"], rule["maximum"]

    def filled(self, draw):
        """A value of its kind, with numbers from `draw`."""
        match self.kind:
            case "integer":
                return round(draw())
            case "integers":
                return [round(draw())]
            case "color" | "vector":
                return [draw(), draw(), draw()]
            case "points":
                return [[0, 0, 0], [draw(), draw(), draw()]]
            case "curve":
                return [[0, draw()], [0.5, draw()], [1, draw()]]
        return draw()

    def ends(self):
        if self.kind == "choice":
            return [each for each in self.rule["enum"] if each != self.value]
        if self.kind in ("text", "path"):
            return [""] if self.value else []
        low, high = self.bounds()
        levels = sorted({low, high, *[0] * (low < 0 < high)})
        values = [self.filled(lambda level=level: level) for level in levels]
        if self.kind == "number":
            values.append({"mean": (low + high) / 2, "spread": (high - low) / 2})
        if self.kind == "timed":
            values.append({"over": "time", "curve": [[0, low], [0.01, high], [0.3, low]]})
        if self.kind == "curve":
            values.append([[0, low], [2e-6, high], [1, low]])
        if self.kind == "integers":
            values.append([])
        return [each for each in values if each != self.value]

    def any_value(self, chance):
        if self.kind in ("choice", "text", "path") or chance.random() < 0.3:
            return chance.choice([*self.ends(), self.value])
        low, high = self.bounds()

        def draw():
            # Most ranges span several powers of ten.
            return low + (high - low) * chance.random() ** (1 if low < 0 else 4)

        if self.kind == "number" and chance.random() < 0.3:
            over, end = chance.choice([("position", 1), ("age", 6)])
            return {"over": over, "curve": [[0, draw()], [end, draw()]], "spread": 0}
        return self.filled(draw)


def _knobs(rule, values, path):
    for key, inner in rule["properties"].items():
        if "x-kind" in inner:
            if "default" in inner:
                yield Knob(path + key, inner, values[key])
        elif "items" in inner:
            (identity,) = inner["items"].get("required", [None])
            for place, entry in enumerate(values.get(key, []), 1):
                yield from _knobs(
                    inner["items"], entry, f"{path}{key}.{entry.get(identity, place)}."
                )
        else:
            yield from _knobs(inner, values[key], f"{path}{key}.")


def knobs_of(values):
    """`values` is what `florigen resolve` prints."""
    knobs = list(_knobs(schema(of_scene="terrain" in values), values, ""))
    unused = set(OPTIONAL) - {knob.key.split(".")[0] for knob in knobs if knob.is_set}
    return [knob for knob in knobs if knob.key.split(".")[0] not in unused]
