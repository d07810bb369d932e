"""Hashes of what an output is made from. They name no path, so a job's folder can move."""

import hashlib
import json
import os
import stat
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import bpy

from ...engine.commands import UNKEYED_OPTIONS, resolve
from ...engine.plant_file import Json, is_scene
from ...errors import InputError
from ...version import __version__

# A species' own `ground` is a choice, and not a path.
_PATH_KEYS = (".file", ".image", ".height_image", ".fall.ground")


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def hash_of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _hash_of_version(path: Path, *_version: int) -> str:
    return hash_of_file(path)


def hash_of_input(path: Path) -> str:
    """Cached by the file's size and times, since many takes share an input."""
    try:
        if not stat.S_ISREG((status := path.stat()).st_mode):
            raise InputError(f"{path}: not a plain file")
        return _hash_of_version(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def hash_of_colour_config() -> str:
    """OCIO names a file or one of the library's built-in configs. Blender sets it to its own."""
    folder = bpy.utils.system_resource("DATAFILES", path="colormanagement")
    named = os.environ.get("OCIO") or os.path.join(folder, "config.ocio")
    return fingerprint(hash_of_input(Path(named)) if os.path.isfile(named) else named)


def from_folder(path: Path, folder: Path) -> str:
    """The path relative to the folder, or absolute if it is outside."""
    path = Path(os.path.normpath(path))
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def hashes_of(files: Iterable[Path], folder: Path) -> dict[str, str]:
    return {from_folder(path, folder): hash_of_input(path) for path in files}


def _by_content(values: object, key: str, files: list[Path]) -> object:
    """The values with each path replaced by its file's hash. It appends the paths to `files`."""
    if isinstance(values, dict):
        return {name: _by_content(each, f"{key}.{name}", files) for name, each in values.items()}
    if isinstance(values, list):
        return [_by_content(each, key, files) for each in values]
    if key.endswith(_PATH_KEYS) and isinstance(values, str) and values:
        files.append(Path(values))
        return hash_of_input(files[-1])
    return values


def identify_plant(
    source: str, options: Sequence[str], settings: Json, folder: Path
) -> tuple[str, list[Path]]:
    """Returns a key that changes exactly when the plant does, and the files that it reads."""
    files = [folder / source] if (folder / source).is_file() else []
    history = [hash_of_input(each) for each in files if each.suffix.lower() == ".str"]
    if is_scene(settings):
        members = []
        for member in settings.get("plant", []):
            name = member["species"]
            if is_scene(species := resolve(name, (), folder)):
                raise InputError(f"{source}: {name} is a scene, and must be a species")
            key, own = identify_plant(name, (), species, folder)
            members.append(member | {"species": key})
            files += own
        settings = settings | {"plant": members}
    unkeyed = [option for option in options if option.startswith(UNKEYED_OPTIONS)]
    return fingerprint(__version__, _by_content(settings, "", files), history, unkeyed), files
