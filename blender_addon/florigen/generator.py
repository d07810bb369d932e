"""Runs the `florigen` executable."""

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Self

from .errors import FlorigenError, InputError
from .executable import find_executable
from .glb import read_glb
from .plant_file import Json, PlantFile, is_scene

BAD_INPUT = 2
# They change what is written, but no key of the species.
UNKEYED_OPTIONS = ("--branch", "--triangles")
_GRAMMAR_SIZE = 4

PlantName = str | os.PathLike[str]

_PROGRESS = re.compile(r"^(\d+)% (.*)\n", re.MULTILINE)


def toml_text(value: object) -> str:
    """A Python value as TOML on one line."""
    if isinstance(value, os.PathLike):
        return toml_text(os.fspath(value))
    if isinstance(value, str | bool):
        # JSON's escapes are TOML's too, but JSON lets the delete character stand bare.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = (f"{toml_text(str(key))} = {toml_text(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(toml_text, value)) + "]"
    raise InputError(f"{value!r} cannot be a setting: give a number, text, a list or a dict")


def setting_options(settings: Mapping[str, object]) -> list[str]:
    return [f"--set={key}={toml_text(value)}" for key, value in settings.items()]


def as_argument(plant: PlantName) -> str:
    """A file name that starts with a dash must not be taken for an option."""
    name = os.fspath(plant)
    return os.path.join(os.curdir, name) if name.startswith("-") else name


def cache_folder() -> str:
    """Where the generator keeps work from one edit to the next. Empty is nowhere."""
    if (named := os.environ.get("FLORIGEN_CACHE")) is not None:
        return named
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    elif sys.platform == "darwin":
        base = os.path.expanduser("~/Library/Caches")
    else:
        base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(base, "florigen") if os.path.isabs(base) else ""


class Run:
    """One run of the generator, with a folder for its files. Closing it ends both."""

    def __init__(self, start_folder: Path | None = None) -> None:
        self._start_folder = start_folder
        self._scratch = tempfile.TemporaryDirectory(prefix="florigen-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name)
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._scratch.cleanup()

    def start(self, arguments: Sequence[str]) -> None:
        executable = find_executable()
        try:
            # Files, since a pipe that nobody reads would stop it.
            with (self.folder / "out").open("wb") as out, (self.folder / "log").open("wb") as log:
                self._process = subprocess.Popen(
                    [executable, *arguments],
                    cwd=self._start_folder,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=log,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError as error:
            raise FlorigenError(f"cannot run {executable}: {error.strerror}") from error
        except ValueError as error:
            raise InputError(f"cannot pass these arguments to the generator: {error}") from error

    def start_growing(self, plant: PlantName, options: Sequence[str]) -> None:
        output = str(self.folder / "plant.glb")
        fixed = ["-o", output, "--progress", "--cache", cache_folder()]
        self.start(["generate", as_argument(plant), *fixed, *options])

    def _read(self, name: str) -> str:
        return (self.folder / name).read_bytes().decode(errors="replace")

    def is_over(self) -> bool:
        return self._process is None or self._process.poll() is not None

    def progress(self) -> tuple[float, str]:
        """The share that is done, and the stage."""
        percent, stage = [("0", "starting"), *_PROGRESS.findall(self._read("log"))][-1]
        return int(percent) / 100, stage

    def output(self) -> str:
        """Waits, and returns the standard output; or raises with the generator's own message."""
        status = self._process.wait() if self._process else 0
        if status == 0:
            return self._read("out")
        message = _PROGRESS.sub("", self._read("log")).strip().removeprefix("florigen: ")
        # The files in its folder are gone by the time that anybody reads this.
        own_file = re.escape(str(self.folder)) + r"[/\\][\w.]+(:\d+)*: "
        if status == BAD_INPUT:
            raise InputError(re.sub(own_file, "", message))
        raise FlorigenError(message or f"the generator ended with status {status}")

    def plant(self) -> PlantFile:
        self.output()
        return read_glb(self.folder / "plant.glb")


def ask(*arguments: str, folder: Path | None = None) -> str:
    """Paths in the arguments are from `folder`."""
    with Run(folder) as run:
        run.start(arguments)
        return run.output()


@cache
def schema(*, of_scene: bool) -> Json:
    found: Json = json.loads(ask("schema", *["--scene"] * of_scene))
    return found


def resolve(plant: PlantName, options: Sequence[str] = (), folder: Path | None = None) -> Json:
    """Every key of a species or a scene. It passes over the options that set none."""
    keyed = [option for option in options if not option.startswith(UNKEYED_OPTIONS)]
    return tomllib.loads(ask("resolve", as_argument(plant), *keyed, folder=folder))


def sizing_for_stage(recipe: Json) -> list[str]:
    """A grammar in its own units can be a thousand tall, so it gets a size to suit the grass."""
    grammar = recipe.get("grammar")
    is_in_own_units = grammar and grammar["text"] and grammar["scale"] == grammar["size"] == 0
    return [f"--set=grammar.size={_GRAMMAR_SIZE}"] if is_in_own_units else []


def timed(
    plant: PlantName, options: Sequence[str], words: Mapping[str, str], folder: Path | None = None
) -> list[str]:
    """With the shot's length and rate, unless the plant is a scene, which has neither."""
    timing = [f"--{key}={words[key]}" for key in ("frames", "fps") if key in words]
    is_still = not timing or is_scene(resolve(plant, options, folder))
    return [*options] if is_still else [*options, *timing]


def generate(plant: PlantName, options: Sequence[str] = ()) -> PlantFile:
    """Grows a plant with the command line's options, and reads it. Nothing stays on disk."""
    with Run() as run:
        run.start_growing(plant, options)
        return run.plant()
