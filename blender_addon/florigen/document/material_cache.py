"""Reuses a plant's materials when it is regenerated, so that the artist's edits survive."""

import json
from collections.abc import Callable, Iterable
from functools import partial

import bpy

from ..engine.plant_file import PlantFile
from ..importer.material_edits import (
    hashes_of,
    is_edited,
    is_generated,
    name_of,
    reuse_images,
    role_of,
    update_material,
)
from ..importer.material_specs import MaterialSpec, material_specs
from ..importer.materials import make_material, plan_new_values
from .recipe import all_plants

_ROLES_KEY = "florigen_roles"
_DRAFT_MAPS_KEY = "florigen_draft_maps"
_OF_ASSET = " asset "  # in the role of a material that goes with its asset

ByRole = dict[str, bpy.types.Material]


def _materials_of(root: bpy.types.Object) -> ByRole:
    """The plant's materials by role. One that the artist put in a slot takes that slot's role."""
    roles = json.loads(root.data.get(_ROLES_KEY, "[]"))
    slots = [slot.material for slot in root.material_slots]
    found = {role: each for each in slots if (role := role_of(each)) is not None}
    for role, material in zip(roles, slots, strict=False):
        if material and role not in found and not is_generated(material):
            found[role] = material
    return found


def count_our_slots(mesh: bpy.types.Mesh) -> int:
    """How many material slots were generated. Any after them are the artist's."""
    return len(json.loads(mesh[_ROLES_KEY])) if _ROLES_KEY in mesh else len(mesh.materials)


def _is_shared(material: bpy.types.Material, root: bpy.types.Object) -> bool:
    plants = (each for each in all_plants() if each != root)
    return any(slot.material == material for plant in plants for slot in plant.material_slots)


def _set_new_values(kept: bpy.types.Material, spec: MaterialSpec) -> None:
    # Planned again, since the artist may have changed its nodes during the import.
    if update := plan_new_values(kept, spec):
        update()
    else:
        update_material(kept, make_material(spec))


class MaterialCache:
    """Until `assign` it only adds data, so an unfinished import can be discarded."""

    def __init__(
        self, root: bpy.types.Object, of_assets: dict[str, bpy.types.Material], *, is_draft: bool
    ) -> None:
        self._of_assets = of_assets
        self._root, self._is_draft = root, is_draft
        self._current = _materials_of(root)
        self._draft_maps: dict[str, str] = json.loads(root.get(_DRAFT_MAPS_KEY, "{}"))
        self._chosen: dict[MaterialSpec, bpy.types.Material] = {}
        self._updates: list[tuple[bpy.types.Material, Callable[[], None]]] = []

    def _keeps_maps(self, maps_hash: str, spec: MaterialSpec) -> bool:
        # A draft's maps are smaller than the plant's, so they are compared with the last draft's.
        last_draft = self._draft_maps.get(spec.role, spec.maps_hash)
        return spec.maps_hash == maps_hash or (self._is_draft and spec.maps_hash == last_draft)

    def _choose(self, spec: MaterialSpec) -> bpy.types.Material:
        if own := self._of_assets.get(spec.source.get("source", "")):
            return own
        kept = self._current.get(spec.role)
        if not kept:
            return make_material(spec, is_draft=self._is_draft)
        if not is_generated(kept):
            return kept
        settings_hash, maps_hash = hashes_of(kept)
        keeps_maps = self._keeps_maps(maps_hash, spec)
        if keeps_maps and settings_hash == spec.settings_hash:
            return kept
        is_own = not (self._is_draft or kept.library or _is_shared(kept, self._root))
        is_alike = is_own and maps_hash == spec.maps_hash and name_of(kept) == spec.name
        if is_alike and plan_new_values(kept, spec):
            self._updates.append((kept, partial(_set_new_values, kept, spec)))
            return kept
        fresh = make_material(spec, is_draft=self._is_draft)
        if keeps_maps and maps_hash != spec.maps_hash:
            reuse_images(kept, fresh)
        # Copied, since a draft must not change the render, nor any edit a linked or shared
        # material.
        if not is_own:
            kept = kept.copy()
        self._updates.append((kept, partial(update_material, kept, fresh)))
        return kept

    def choose(self, file: PlantFile) -> list[bpy.types.Material]:
        """Returns a Blender material for each material of the file."""
        specs = material_specs(file)
        self._chosen = {spec: self._choose(spec) for spec in dict.fromkeys(specs)}
        return [self._chosen[spec] for spec in specs]

    def is_outdated(self) -> bool:
        """Whether the artist has since changed a slot, or shared a material that would change."""
        return self._current != _materials_of(self._root) or any(
            _is_shared(kept, self._root) for kept, _ in self._updates
        )

    def keeps_all(self, users: Iterable[bpy.types.Object]) -> bool:
        """Whether the plant and those objects have the chosen materials already."""
        chosen = {spec.role: material for spec, material in self._chosen.items()}
        used = {material for each in users if each.data for material in each.data.materials}
        return chosen.items() <= self._current.items() and used <= set(chosen.values())

    def has_same_roles(self) -> bool:
        """Whether the plant has the chosen materials, and no others."""
        return {spec.role: each for spec, each in self._chosen.items()} == self._current

    def update(self) -> None:
        for _, update in self._updates:
            update()

    def assign(self, mesh: bpy.types.Mesh) -> None:
        """Updates the materials, and gives each role a slot in the root's next mesh.

        An edited one keeps its slot while its role is out of use.
        """
        self.update()
        chosen = {spec.role: material for spec, material in self._chosen.items()}
        roles = [next(r for r in chosen if chosen[r] == material) for material in mesh.materials]
        for role, material in (self._current | chosen).items():
            is_wanted = role in chosen or (not is_generated(material) and _OF_ASSET not in role)
            if role not in roles and (is_wanted or (role_of(material) and is_edited(material))):
                mesh.materials.append(material)
                roles.append(role)
        mesh[_ROLES_KEY] = json.dumps(roles)
        if self._is_draft:
            maps = {spec.role: spec.maps_hash for spec in self._chosen}
            self._root[_DRAFT_MAPS_KEY] = json.dumps(maps)

    def copy_slots(self, kept: bpy.types.Mesh, fresh: bpy.types.Mesh) -> bpy.types.Mesh:
        """Gives the materials of the new mesh to the mesh that is kept, and returns that."""
        by_role = dict(zip(json.loads(fresh[_ROLES_KEY]), fresh.materials, strict=True))
        for slot, role in zip(
            range(len(kept.materials)), json.loads(kept[_ROLES_KEY]), strict=False
        ):
            kept.materials[slot] = by_role.get(role, kept.materials[slot])
        return kept
