"""Reads a Florigen .glb into NumPy arrays, in Blender's axes. It knows nothing of bpy.

All that it returns of a whole file is safe to hand to Blender, whoever wrote that.
"""

import json
import stat
import struct
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...errors import MALFORMED_DATA, InputError
from ..held_content import HeldContent
from ..plant_file import Json, PlantFile, check_settings
from . import format_1
from .arrays import Arrays
from .materials import read_materials
from .nodes import read_nodes
from .values import DamageError, check_plain, entry, integer, require, text

FORMAT = 2

_HEADER = struct.Struct("<4sIII4s")
_CHUNK_HEADER = struct.Struct("<I4s")
_MOST_JSON_BYTES = 100_000_000
_MEASURES = ("height", "crown_width", "trunk_diameter", "clear_trunk")
_KNOWN_EXTENSIONS = ("KHR_mesh_quantization", "EXT_mesh_gpu_instancing")


def _read_json(file: BinaryIO, size: int) -> tuple[Json, int]:
    """Returns the JSON chunk, and how many bytes follow it."""
    header = file.read(_HEADER.size)
    if not header.startswith(b"glTF"):
        raise InputError("not a .glb file")
    if len(header) < _HEADER.size:
        raise InputError(f"cut off after {size} bytes")
    _, version, length, json_length, kind = _HEADER.unpack(header)
    if version != 2:
        raise InputError(f"it is of glTF {version}, and this add-on reads glTF 2")
    if length > size:
        raise InputError(f"cut off after {size} of {length} bytes")
    require(kind == b"JSON", "it does not start with its JSON")
    integer(json_length, "the length of its JSON", 1, min(length - _HEADER.size, _MOST_JSON_BYTES))
    return json.loads(file.read(json_length)), length - _HEADER.size - json_length


def _find_binary(file: BinaryIO, left: int) -> range:
    """Where its arrays are in the file."""
    if not left:
        return range(0)
    length, kind = _CHUNK_HEADER.unpack(file.read(_CHUNK_HEADER.size))
    require(kind == b"BIN\0", "no arrays follow its JSON")
    integer(length, "the length of its arrays", 0, left - _CHUNK_HEADER.size)
    return range(file.tell(), file.tell() + length)


def _header_of(gltf: Json) -> Json:
    extras = gltf["asset"].get("extras")
    if not isinstance(extras, dict) or "florigen" not in extras:
        raise InputError("not made by Florigen; use Blender's own glTF importer")
    header: Json = extras["florigen"]
    if integer(header["format"], "its format", 1) > FORMAT:
        raise InputError(
            f"its format {header['format']}, from Florigen {header.get('version')!s:.20}, is newer "
            f"than this add-on, which reads format {FORMAT}"
        )
    for name in gltf.get("extensionsRequired", []):
        if name not in _KNOWN_EXTENSIONS:
            raise InputError(
                f"it needs {name!s:.40}, which this add-on does not read; if another program "
                "has rewritten it, use Blender's own glTF importer"
            )
    return header


def _read(file: BinaryIO, size: int, held: HeldContent | None) -> PlantFile:
    gltf, left = _read_json(file, size)
    header = _header_of(gltf)
    if not held:
        check_plain(header, "its settings")
    settings = header["scene" if "scene" in header else "species"]
    check_settings(settings)
    if "FLORIGEN_role" not in gltf.get("extensionsUsed", ()):
        format_1.add_roles(gltf)
    arrays = Arrays(gltf, file, _find_binary(file, left), held)
    materials = read_materials(arrays)
    files = {
        text(each["name"], "a file's name"): arrays.view(each["bufferView"])
        for each in header.get("files", [])
    }
    shape = text(header.get("shape", ""), "its shape")
    if held and header.get("is_only_materials"):
        return replace(held.shapes[shape], settings=settings, materials=materials, files=files)
    root = entry(gltf["nodes"], gltf["scenes"][0]["nodes"][0], "the root node")
    name = text(root["name"], "the plant's name")
    prototypes, animation = read_nodes(arrays, root, header.get("shot"))
    cloud = root.get("extensions", {}).get("FLORIGEN_point_cloud")
    points = arrays.point_cloud(cloud) if cloud else format_1.point_cloud(prototypes, animation)
    branch = text(header.get("branch", ""), "branch")
    given = header.get("measures", {})
    measures = {key: float(value) for key, value in given.items() if key in _MEASURES}
    gone = [integer(n, "an edit's number", 1, 1_000_000) for n in header.get("gone_edits", [])]
    return PlantFile(
        name,
        settings,
        branch,
        prototypes,
        materials,
        animation,
        points,
        files,
        measures,
        gone,
        shape,
    )


def _describe_damage(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"{error!s:.40} is missing"
    if isinstance(error, RecursionError):
        return "its JSON is nested too deeply"
    if isinstance(error, DamageError):
        return str(error)
    return f"it is not laid out as Florigen writes it ({error!s:.100})"


def read_glb(path: Path, held: HeldContent | None = None) -> PlantFile:
    """Raises InputError for a missing, damaged, foreign or newer file.

    With `held`, it is a file of changes from our own generator, which is checked less.
    """
    try:
        if not stat.S_ISREG((status := path.stat()).st_mode):
            raise InputError("not a plain file")
        # Numbers that are too large are found by letting them overflow.
        with path.open("rb") as file, np.errstate(over="ignore", invalid="ignore"):
            return _read(file, status.st_size, held)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (*MALFORMED_DATA, struct.error) as error:
        raise InputError(f"{path}: damaged: {_describe_damage(error)}") from error


def read_length(path: Path) -> int:
    """The frame count of a file that the generator has just written, without reading its arrays."""
    with path.open("rb") as file:
        gltf, _ = _read_json(file, path.stat().st_size)
    return int(_header_of(gltf).get("shot", {"frames": 1})["frames"])
