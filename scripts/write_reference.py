"""Prints docs/parameters.md from `florigen schema`.

.venv/bin/python scripts/write_reference.py build/bin/florigen > docs/parameters.md
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]

INTRODUCTION = """\
# Parameters

`scripts/write_reference.py` makes this page from `florigen schema`. [Species files](species.md)
explains the kinds: a *number* may be a constant, a spread or a curve, a *timed* one a constant or
[a curve over time](wind.md#timing-a-gust), and a *real* only a constant.
Colours are linear RGB.
"""


def as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value)


def allowed(schema: Schema) -> str:
    if "enum" in schema:
        return ", ".join(schema["enum"])
    if "items" in schema:
        items = schema["items"]
        return allowed(items[-1] if isinstance(items, list) else items)
    if "minimum" not in schema:
        return ""
    bounds = f"{as_toml(schema['minimum'])} to {as_toml(schema['maximum'])}"
    return f"{bounds} {schema.get('x-unit', '')}".rstrip()


def sections(
    heading: str, path: str, description: str, table: Schema, shown: dict[str, Schema]
) -> Iterator[str]:
    """`shown` has the keys of each table so far. One that repeats them all names that one."""
    keys = table["properties"]
    twin = next((name for name, each in shown.items() if each.items() <= keys.items()), None)
    if twin is not None:
        description += f" It has the keys of {twin}."
        keys = {key: schema for key, schema in keys.items() if key not in shown[twin]}
    shown[heading] = table["properties"]
    yield f"## {heading}\n\n{description}\n"
    if own := {key: schema for key, schema in keys.items() if "x-kind" in schema}:
        yield "| key | kind | default | allowed | meaning |\n|---|---|---|---|---|"
        for key, schema in own.items():
            default = f"`{as_toml(schema['default'])}`" if "default" in schema else ""
            default = "required" if key in table.get("required", ()) else default
            cells = (f"`{key}`", schema["x-kind"], default, allowed(schema), schema["description"])
            yield "| " + " | ".join(cells) + " |"
        yield ""
    for key, schema in keys.items():
        if "x-kind" not in schema:
            name = f"`[[{path}{key}]]`" if "items" in schema else f"`[{path}{key}]`"
            inner = schema.get("items", schema)
            yield from sections(name, f"{path}{key}.", schema["description"], inner, shown)


def page_of(executable: str, heading: str, *options: str) -> Iterator[str]:
    schema = json.loads(subprocess.check_output([executable, "schema", *options]))
    return sections(heading, "", schema["description"], schema, {})


if __name__ == "__main__":
    species = page_of(sys.argv[1], "Top level")
    scene = page_of(sys.argv[1], "A scene file", "--scene")
    sys.stdout.buffer.write("\n".join([INTRODUCTION, *species, *scene]).encode())
