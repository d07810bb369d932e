"""Brings a still plant up to date within the data-blocks that it has.

Whenever a data-block is added to a scene or removed, Blender goes over all objects, which in a
garden takes a second. New arrays in an old mesh cost nothing but that mesh.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

import bpy
import numpy as np

from ..engine.plant_file import PlantFile, Prototype
from .instancer import add_prototype, fill_instances
from .mesh_cache import STAMP_KEY, is_cached, stamp_of
from .meshes import Materials, fill_mesh, make_mesh, materials_used
from .plant_space import add_axis_vertices
from .stand_in import DOT_RADIUS, fill_cloud

# Up to so many prototypes that fall out of use stay, empty, for a later edit to fill.
_MOST_SPARES = 12


def unique_prototype(file: PlantFile) -> Prototype | None:
    return next((each for each in file.prototypes if each.parts and not each.instances), None)


def _is_own(part: bpy.types.Object) -> bool:
    return part.type == "MESH" and part.data.users == 1 and not (part.library or part.data.library)


def _can_be_refilled(prototype: bpy.types.Object) -> bool:
    """Not if the artist has given it anything that would then be on another twig."""
    if not _is_own(prototype) or prototype.users > 1:
        return False
    mesh = prototype.data
    return not (
        prototype.modifiers or prototype.animation_data or mesh.shape_keys or mesh.animation_data
    )


def _numbers_in(prototypes: bpy.types.Collection) -> list[int]:
    """Those that their names start with, and -1 for a name that the artist has changed."""
    names = prototypes.objects.keys()
    return [int(name[:5]) if name[:5].isdecimal() else -1 for name in names]


@dataclass(frozen=True)
class Refill:
    """The plan for one file. It holds only while nothing else changes Blender's data."""

    file: PlantFile
    materials: Materials
    twigs: bpy.types.Object
    cloud: bpy.types.Object
    prototypes: bpy.types.Collection
    # By hash: the file's prototypes that are there already, and the others.
    kept: dict[str, bpy.types.Object]
    missing: dict[str, Prototype]

    def _take_made(self, mesh: bpy.types.Mesh, spares: list[bpy.types.Object]) -> bpy.types.Object:
        if not spares:
            return self._add(mesh)
        spares[-1].data = mesh
        return spares.pop()

    def _add(self, mesh: bpy.types.Mesh) -> bpy.types.Object:
        taken = set(_numbers_in(self.prototypes))
        number = next(each for each in count() if each not in taken)
        return add_prototype(self.prototypes, number, f"{self.file.name} twigs", mesh)

    def _provide(self, prototype: Prototype, spares: list[bpy.types.Object]) -> bpy.types.Object:
        """Refills one of the spares and takes it from them, or else adds an object."""
        used = materials_used(prototype.parts, self.materials)
        for index, spare in enumerate(spares):
            if spare.data.materials[:] == used:
                spare.data.clear_geometry()
                fill_mesh(spare.data, prototype.parts, self.materials)
                return spares.pop(index)
        name = f"{self.file.name} {prototype.name}"
        return self._add(make_mesh(name, prototype.parts, self.materials))

    def _fill_prototypes(self, made: Mapping[str, bpy.types.Mesh]) -> dict[str, bpy.types.Object]:
        objects, in_use = dict(self.kept), set(self.kept.values())
        unused = [each for each in self.prototypes.objects if each not in in_use]
        spares = [each for each in unused if _can_be_refilled(each)]
        for content, prototype in self.missing.items():
            mesh = made.get(content)
            objects[content] = (
                self._take_made(mesh, spares) if mesh else self._provide(prototype, spares)
            )
            objects[content].data[STAMP_KEY] = stamp_of(self.file.name, content)
        staying = spares if len(spares) <= _MOST_SPARES else []
        for spare in staying:
            spare.data.clear_geometry()
            spare.data.pop(STAMP_KEY, None)
        for each in set(unused).difference(objects.values(), staying):
            self.prototypes.objects.unlink(each)
        return objects

    def fill_parts(self, own_mesh: bpy.types.Mesh, made: Mapping[str, bpy.types.Mesh]) -> None:
        """Call it within `removing_unused`.

        `own_mesh` is the root's. `made` has, by hash, those of the missing that are made already.
        """
        objects = self._fill_prototypes(made)
        ranks = np.argsort(np.argsort(_numbers_in(self.prototypes))).tolist()
        places = dict(zip(self.prototypes.objects, ranks, strict=True))
        placed = [(each.instances, each.hash) for each in self.file.prototypes if each.instances]
        picks = [places[objects[content]] for _, content in placed]
        for part in (self.twigs, self.cloud):
            part.data.clear_geometry()
        fill_instances(self.twigs.data, [instances for instances, _ in placed], picks)
        fill_cloud(self.cloud.data, own_mesh, self.file.points)


def plan_refill(
    parts: bpy.types.Collection, file: PlantFile, materials: Materials
) -> Refill | None:
    """None unless both are bald stills with twigs, and the parts are as made and have one user."""
    wanted = {each.hash: each for each in file.prototypes if each.instances}
    if file.animation or not wanted or any(each.hair for each in file.prototypes):
        return None
    is_laid_out = (len(parts.objects), len(parts.children)) == (2, 1)
    if parts.users > 1 or not is_laid_out or not all(map(_is_own, parts.objects)):
        return None
    twigs, cloud = sorted(parts.objects, key=lambda each: DOT_RADIUS in each.data.attributes)
    prototypes = parts.children[0]
    numbers = _numbers_in(prototypes)
    if DOT_RADIUS not in cloud.data.attributes or len(set(numbers) - {-1}) < len(numbers):
        return None
    there = {each.data[STAMP_KEY]: each for each in prototypes.objects if is_cached(each.data)}
    kept, missing = {}, {}
    for content, prototype in wanted.items():
        used = materials_used(prototype.parts, materials)
        found = there.get(stamp_of(file.name, content))
        if found and found.data.materials[:] == used:
            kept[content] = found
        else:
            missing[content] = prototype
    return Refill(file, materials, twigs, cloud, prototypes, kept, missing)


def refill_own_mesh(mesh: bpy.types.Mesh, unique: Prototype, materials: Materials) -> None:
    """A root's mesh, which is then in the generator's metres."""
    mesh.clear_geometry()
    fill_mesh(mesh, unique.parts, materials)
    add_axis_vertices(mesh)
