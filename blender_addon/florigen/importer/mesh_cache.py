"""Makes the meshes and hair of prototypes, or reuses those that the plant already has."""

from collections.abc import Iterable, Sequence

import bpy
import numpy as np

from ..engine.plant_file import Floats, Hair, Prototype
from ..ownership import exists
from ..version import __version__
from .hair import make_hair
from .meshes import Geometry, Materials, fill_mesh, materials_used, positions_of

STAMP_KEY = "florigen_stamp"


def is_cached(data: bpy.types.ID | None) -> bool:
    return data is not None and STAMP_KEY in data and not data.library


def stamp_of(name: str, content: str) -> str:
    # Blender's versions store normals differently.
    return f"{content} {__version__} {bpy.app.version_string} {name}"


def _is_unchanged(shape: Geometry, positions: Sequence[Floats]) -> bool:
    if shape.animation_data or getattr(shape, "shape_keys", None):
        return False
    return np.array_equal(positions_of(shape), np.concatenate(positions))


class MeshCache:
    """It never changes a mesh, since another plant may share it."""

    def __init__(self, name: str, earlier: Iterable[Geometry]) -> None:
        self._name = name
        self._earlier = {shape[STAMP_KEY]: shape for shape in earlier}
        self._made: dict[str, Geometry] = {}
        self._blanks: dict[tuple[bpy.types.Material, ...], bpy.types.Mesh] = {}
        # The names of those that are made anew because the artist had changed them.
        self.edited: set[str] = set()

    def _find(
        self, stamp: str, positions: Sequence[Floats], materials: Materials
    ) -> Geometry | None:
        shape = self._made.get(stamp)
        if shape and list(shape.materials) == materials:
            return shape
        shape = self._earlier.get(stamp)
        if not shape or not exists(shape):
            return None
        if not _is_unchanged(shape, positions):
            self.edited.add(shape.name)
            return None
        return shape if list(shape.materials) == materials else None

    def _add(self, stamp: str, shape: Geometry) -> Geometry:
        shape[STAMP_KEY], self._made[stamp] = stamp, shape
        return shape

    def _blank_with(self, materials: Materials) -> bpy.types.Mesh:
        """It is a copy, since giving a mesh a material makes Blender go over all objects."""
        if (key := tuple(materials)) not in self._blanks:
            # Blender sorts each copy into its list from the end, where this name is.
            self._blanks[key] = bpy.data.meshes.new("~ Florigen blank")
            for material in materials:
                self._blanks[key].materials.append(material)
        return self._blanks[key].copy()

    def mesh(self, prototype: Prototype, materials: Materials) -> bpy.types.Mesh:
        stamp, parts = stamp_of(self._name, prototype.hash), prototype.parts
        positions = [part.positions for part in parts]
        mesh = self._find(stamp, positions, materials_used(parts, materials))
        faces = sum(len(part.triangles) for part in parts)
        if mesh and len(mesh.polygons) == faces:
            return mesh
        mesh = self._blank_with(materials_used(parts, materials))
        mesh.name = f"{self._name} {prototype.name}"
        fill_mesh(mesh, parts, materials)
        return self._add(stamp, mesh)

    def hair(self, name: str, hair: Hair, materials: Materials) -> bpy.types.Curves:
        stamp = stamp_of(self._name, hair.hash)
        curves = self._find(stamp, [hair.positions], [materials[hair.material]])
        return curves or self._add(stamp, make_hair(f"{self._name} {name}", hair, materials))
