"""What the add-on asks of the `florigen` executable."""

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from numbers import Integral, Real
from pathlib import Path

from ..errors import InputError
from .glb import read_glb
from .held_content import held_content, remember_content
from .plant_file import History, Json, PlantFile, check_settings
from .process import Run, parsing_output
from .resident import ResidentRun

# These options change the output, but set no key of the species.
UNKEYED_OPTIONS = ("--branch", "--triangles")

_HISTORY = "history.str"

PlantName = str | os.PathLike[str]


@lru_cache(maxsize=1024)
def _quoted(value: str | bool) -> str:
    # JSON's escapes are valid TOML, but only TOML needs the delete character escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_text(value: object) -> str:
    """A Python value as TOML on one line."""
    # These come first, since a species has thousands and the tests below are slow.
    if type(value) is float or type(value) is int:
        return repr(value)
    if type(value) is list:
        return "[" + ", ".join(map(toml_text, value)) + "]"
    if isinstance(value, os.PathLike):
        return toml_text(os.fspath(value))
    if isinstance(value, str | bool):
        return _quoted(value)
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = (f"{_quoted(str(key))} = {toml_text(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Sequence):
        return toml_text(list(value))
    raise InputError(f"{value!r} cannot be a setting: give a number, text, a list or a dict")


def setting_options(settings: Mapping[str, object]) -> list[str]:
    return [f"--set={key}={toml_text(value)}" for key, value in settings.items()]


def as_argument(plant: PlantName) -> str:
    """A file name that starts with a dash must not be taken for an option."""
    name = os.fspath(plant)
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def cache_folder() -> str:
    """Where the generator keeps work from one edit to the next. Empty means no cache."""
    if (named := os.environ.get("FLORIGEN_CACHE")) is not None:
        return named
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    elif sys.platform == "darwin":
        base = os.path.expanduser("~/Library/Caches")
    else:
        base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(base, "florigen") if os.path.isabs(base) else ""


def _generate_arguments(run: Run, plant: PlantName, options: Sequence[str]) -> list[str]:
    fixed = ["-o", str(run.folder / "plant.glb"), "--progress", "--cache", cache_folder()]
    return ["generate", as_argument(plant), *fixed, *options]


def start_growing(run: ResidentRun, plant: PlantName, options: Sequence[str]) -> None:
    run.held = held_content()
    run.keys["held"] = run.held.names()
    run.start(_generate_arguments(run, plant, options))


def history_options(
    run: ResidentRun, stored: tuple[str, Callable[[], bytes | None]] | None, *, keeps_new: bool
) -> list[str]:
    """Has the generator use the stored growth where it fits. That is a name, and its reader."""
    path = run.folder / _HISTORY
    if keeps_new:
        run.keys["grown_as"] = os.urandom(16).hex()
    if stored:
        run.keys["stored_as"], read = stored

        def write() -> None:
            if (data := read()) is None:
                # As for a plant that has none.
                run.keys.setdefault("grown_as", os.urandom(16).hex())
                del run.keys["stored_as"]
                return
            path.write_bytes(data)
            # So that a new one can be told from it.
            os.utime(path, (0, 0))

        run.write_history = write
    return [f"--history={path}"] if stored or keeps_new else []


def read_result(run: ResidentRun) -> PlantFile:
    run.output()
    with parsing_output():
        file = read_glb(run.folder / "plant.glb", run.held)
    remember_content(file)
    is_for_editing = run.keys.get("for_editing", False) and not file.animation
    file = replace(file, is_for_editing=is_for_editing)
    path = run.folder / _HISTORY
    is_new = path.exists() and path.stat().st_mtime > 1e6
    return (
        replace(file, history=History(run.keys["grown_as"], path.read_bytes())) if is_new else file
    )


def resolve_in(run: Run, plant: PlantName, options: Sequence[str]) -> Json:
    """Every key of a species or a scene. Options that set no key are ignored."""
    keyed = [option for option in options if not option.startswith(UNKEYED_OPTIONS)]
    run.start(["resolve", as_argument(plant), "--json", *keyed])
    answer = run.output()
    with parsing_output():
        settings: Json = json.loads(answer)
        check_settings(settings)
    return settings


def ask(*arguments: str, folder: Path | None = None) -> str:
    """Runs the generator, and returns what it printed. Paths are relative to `folder`."""
    with Run(folder) as run:
        run.start(arguments)
        return run.output()


@cache
def schema(*, of_scene: bool) -> Json:
    answer = ask("schema", *["--scene"] * of_scene)
    with parsing_output():
        found: Json = json.loads(answer)
        return found | {"properties": dict(found["properties"])}


def resolve(plant: PlantName, options: Sequence[str] = (), folder: Path | None = None) -> Json:
    with Run(folder) as run:
        return resolve_in(run, plant, options)


def generate(plant: PlantName, options: Sequence[str] = ()) -> PlantFile:
    """Grows a plant with the command line's options, and reads it. Nothing of the run stays."""
    with Run() as run:
        run.start(_generate_arguments(run, plant, options))
        run.output()
        with parsing_output():
            return read_glb(run.folder / "plant.glb")
