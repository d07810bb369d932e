"""Reads a job file into shots, and says where each key stands."""

import difflib
import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from ...engine.commands import as_argument, ask, toml_text
from ...engine.plant_file import Json
from ...errors import InputError
from ..options import GENERATOR_OPTIONS, SHOT_OPTIONS

FORMAT = 1
_TOP_KEYS = ("format", "manifest", "contact-sheet", "defaults", "shot")
_SHOT_KEYS = ("plant", "output", "flat", "lods", *GENERATOR_OPTIONS, *SHOT_OPTIONS)
_PATH_KEYS = ("plant", "output", "stage", "light", "manifest", "contact-sheet")
_HEADER = re.compile(r"\s*(\[\[?)\s*[\"']?(shot|defaults)[\"']?\s*(?:\.\s*(\w+)[\w. ]*)?\]")
_NUMBER_OR_BOOLEAN = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?|true|false")
_KEY = re.compile(r"\s*[\"']?([\w-]+)[\"']?\s*[=.]")


@dataclass(frozen=True)
class Table:
    """A table of the job file. Its keys are spelt as options are, with hyphens."""

    file: Path
    values: Json
    lines: dict[str, int]  # the line of each key, and under "" that of the header

    def place(self, key: str = "") -> str:
        return f"{self.file}:{self.lines.get(key) or self.lines.get('', 1)}"

    def refusal(self, key: str, reason: str, value: object = None) -> InputError:
        """An error about the key's value, or about one item of it."""
        value = self.values[key] if value is None else value
        try:
            text = toml_text(value)
        except InputError:
            text = str(value)
        return InputError(f"{self.place(key)}: {key} = {text[:200]}: {reason}")


def quotes_hint(value: object) -> str:
    """A hint to add to an error, if the value holds a number or a boolean in quotes."""
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return max(map(quotes_hint, items), default="")
    is_quoted = isinstance(value, str) and _NUMBER_OR_BOOLEAN.fullmatch(value)
    return "; in quotes it is text, so leave the quotes out" if is_quoted else ""


def _find_lines(text: str) -> tuple[dict[str, int], dict[str, int], list[dict[str, int]]]:
    """The line numbers of the top level's, the defaults' and each shot's keys. tomllib has none."""
    top: dict[str, int] = {}
    defaults: dict[str, int] = {}
    shots: list[dict[str, int]] = []
    current = top
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.match(line):
            brackets, name, inner = header.groups()
            if name == "shot" and brackets == "[[" and not inner:
                shots.append({})
            owner = shots[-1] if name == "shot" and shots else defaults
            top.setdefault(name, number)
            owner.setdefault(inner or "", number)
            current = {} if inner else owner
        elif key := _KEY.match(line):
            current.setdefault(key[1].replace("_", "-"), number)
    return top, defaults, shots


def _with_slashes(table: Table, key: str, value: object) -> object:
    """Turns backslashes into slashes, so that a job from Windows means the same on a farm."""
    if isinstance(value, list):
        return [_with_slashes(table, key, each) for each in value]
    if not isinstance(value, str):
        return value
    if re.search("[\b\f\n\r\t]", value):
        cause = "in double quotes a backslash starts an escape"
        raise table.refusal(key, f"{cause}, so write a path with / or in 'single quotes'", value)
    return value.replace("\\", "/")


def _table(file: Path, values: Json, lines: dict[str, int]) -> Table:
    table = Table(file, {key.replace("_", "-"): value for key, value in values.items()}, lines)
    if len(table.values) < len(values):
        raise InputError(f"{table.place()}: a key is given twice, with - and with _")
    for key in (key for key in _PATH_KEYS if key in table.values):
        table.values[key] = _with_slashes(table, key, table.values[key])
    return table


def _check_keys(table: Table, known: Collection[str]) -> None:
    for key in table.values:
        if key not in known:
            near = difflib.get_close_matches(key, known, 1)
            hint = f"did you mean {near[0]}?" if near else f"the keys are {', '.join(known)}"
            raise table.refusal(key, f"there is no such key here; {hint}")


def _check_format(top: Table) -> None:
    if "format" not in top.values:
        raise InputError(f"{top.place()}: a job file starts with format = {FORMAT}")
    number = top.values["format"]
    if type(number) not in (int, float) or not number >= 1:
        raise top.refusal("format", f"must be {FORMAT}{quotes_hint(number)}")
    if number > FORMAT:
        raise top.refusal("format", f"is newer than this Florigen, which reads format {FORMAT}")


def read_job_file(path: Path) -> tuple[Table, list[Table]]:
    """The top level, and the shots with the defaults filled in."""
    # The generator decodes the text of every kind of file.
    text = ask("decode", as_argument(path))
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found = re.search(r"at line (\d+)", str(error))
        line = found[1] if found else text.count("\n") + 1
        raise InputError(f"{path}:{line}: {error}") from None
    top_lines, default_lines, shot_lines = _find_lines(text)
    top = _table(path, values, top_lines)
    _check_format(top)
    _check_keys(top, _TOP_KEYS)
    given = values.get("shot")
    if not given or not isinstance(given, list) or not all(isinstance(s, dict) for s in given):
        raise InputError(f"{top.place('shot')}: a job needs at least one [[shot]]")
    if not isinstance(values.get("defaults", {}), dict):
        raise top.refusal("defaults", "must be a table of a shot's keys")
    defaults = _table(path, values.get("defaults", {}), default_lines)
    _check_keys(defaults, _SHOT_KEYS)
    if len(shot_lines) != len(given):
        shot_lines = [{"": top_lines.get("shot", 1)}] * len(given)
    shots = []
    for each, lines in zip(given, shot_lines, strict=True):
        shot = _table(path, each, default_lines | lines)
        _check_keys(shot, _SHOT_KEYS)
        shots.append(Table(path, defaults.values | shot.values, shot.lines))
    return top, shots
