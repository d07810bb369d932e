"""Puts a plant into the scene: all of it, or nothing."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import bpy

from .actors import make_actors
from .generator import generate, toml_text
from .glb import read_glb
from .growth import make_growth
from .hair import make_hair
from .instancer import make_instancer
from .materials import HASH_KEY, make_materials
from .meshes import make_mesh
from .plant_file import PlantFile
from .sway import add_sway

SPECIES_KEY = "florigen_species"
FORMAT_KEY = "florigen_format"
BLEND_FORMAT = 1

_DATA_KINDS = (
    "objects",
    "collections",
    "meshes",
    "hair_curves",
    "materials",
    "images",
    "node_groups",
    "actions",
)


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    def blocks() -> set[bpy.types.ID]:
        return {block for kind in _DATA_KINDS for block in getattr(bpy.data, kind)}

    before = blocks()
    try:
        yield
    except BaseException:
        bpy.data.batch_remove(blocks() - before)
        raise


def make_plant_meshes(
    file: PlantFile, materials: Sequence[bpy.types.Material]
) -> list[bpy.types.Mesh]:
    """One for each of the file's prototypes that has parts. Equal ones share it."""
    made: dict[str, bpy.types.Mesh] = {}
    for prototype in file.prototypes:
        if prototype.parts and prototype.hash not in made:
            mesh = make_mesh(f"{file.name} {prototype.name}", prototype.parts, materials)
            mesh[HASH_KEY] = prototype.hash
            made[prototype.hash] = mesh
    return [made[prototype.hash] for prototype in file.prototypes if prototype.parts]


def _make_objects(file: PlantFile, materials: list[bpy.types.Material]) -> list[bpy.types.Object]:
    """The root first."""
    if file.animation and file.animation.growth:
        return make_growth(file.name, file.animation.growth, file.animation, materials)
    solid = [prototype.instances for prototype in file.prototypes if prototype.parts]
    meshes = list(zip(make_plant_meshes(file, materials), solid, strict=True))
    coats = [
        (make_hair(f"{file.name} {each.name}", each.hair, materials), each.instances)
        for each in file.prototypes
        if each.hair
    ]
    unique = next((mesh for mesh, places in meshes if places is None), None)
    objects = [bpy.data.objects.new(file.name, unique or bpy.data.meshes.new(file.name))]
    objects += [bpy.data.objects.new(hair.name, hair) for hair, at in coats if at is None]
    prototypes: list[bpy.types.Object] = []
    for name, pieces in (("twigs", meshes), ("hair", coats)):
        if placed := [(data, places) for data, places in pieces if places is not None]:
            shapes, instances = zip(*placed, strict=True)
            instancer, own = make_instancer(f"{file.name} {name}", shapes, instances)
            objects.append(instancer)
            prototypes += own
    if file.animation:
        objects += make_actors(file.name, file.animation, materials)
        if file.animation.sway:
            add_sway(file.name, file.animation.sway, [*objects, *prototypes])
    return objects


def place_plant(file: PlantFile) -> bpy.types.Object:
    """Adds the plant to the active collection, and returns its root object."""
    with _all_or_nothing():
        root, *children = _make_objects(file, make_materials(file))
        root[FORMAT_KEY] = BLEND_FORMAT
        root[SPECIES_KEY] = json.dumps(file.species)
        bpy.context.collection.objects.link(root)
        for child in children:
            child.parent = child.parent or root
            bpy.context.collection.objects.link(child)
        return root


def import_plant(path: str | os.PathLike[str]) -> bpy.types.Object:
    """Adds a .glb that `florigen generate` wrote, and returns the plant's root object."""
    return place_plant(read_glb(Path(path)))


def add_plant(
    plant: str | os.PathLike[str],
    *,
    seed: int | None = None,
    age: float | None = None,
    day: float | None = None,
    quality: str | None = None,
    view: str | None = None,
    branch: str | None = None,
    animate: str | Sequence[str] | None = None,
    frames: int | None = None,
    fps: float | None = None,
    wind: float | None = None,
    settings: Mapping[str, object] | None = None,
    threads: int | None = None,
) -> bpy.types.Object:
    """Grows a plant at the origin, and returns its root object.

    `plant` is a library name or a file. `settings` overrides dotted keys, as --set does.
    Bad input raises InputError with the generator's message, and leaves the scene as it was.
    """
    options = [f"--set={key}={toml_text(value)}" for key, value in (settings or {}).items()]
    named = {"seed": seed, "age": age, "day": day, "quality": quality}
    named |= {"view": view, "branch": branch, "threads": threads}
    acts = animate if animate is None or isinstance(animate, str) else " ".join(animate)
    named |= {"animate": acts or None, "frames": frames, "fps": fps, "wind": wind}
    options += [f"--{key}={value}" for key, value in named.items() if value is not None]
    return place_plant(generate(plant, options))
