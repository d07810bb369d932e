"""Tells when a curve or a mesh that an edit uses has moved against its plant, or changed."""

import hashlib

import bpy
from mathutils import Matrix

from ..ownership import exists
from .curves import CURVE_TYPES, lines_of
from .obj_export import world_matrix
from .recipe import Recipe

_KEY = "florigen_followed"


def followed_by(recipe: Recipe) -> list[bpy.types.Object]:
    blocks = (recipe.links[each] for each in recipe.edit_links())
    return [each for each in blocks if isinstance(each, bpy.types.Object) and exists(each)]


def _state_of(recipe: Recipe, space: Matrix) -> str:
    """To a millimetre, so that moving the plant together with its curves changes nothing."""
    digest = hashlib.blake2b(digest_size=8)
    for source in followed_by(recipe):
        if source.type in CURVE_TYPES:
            numbers = [value for line in lines_of(source, space) for value in line.ravel()]
        else:
            numbers = [
                value for row in space.inverted_safe() @ world_matrix(source) for value in row
            ]
            vertices = source.data.vertices if source.type == "MESH" else ()
            numbers += [value for each in vertices for value in each.co]
        digest.update(str([round(1000 * each + 0.137) for each in numbers]).encode())
    return digest.hexdigest()


def note_followed(root: bpy.types.Object, recipe: Recipe, space: Matrix) -> None:
    """Call it when the plant starts to grow from them."""
    if followed_by(recipe):
        root[_KEY] = _state_of(recipe, space)
    else:
        root.pop(_KEY, None)


def follows_objects(root: bpy.types.Object) -> bool:
    return _KEY in root


def is_outdated(root: bpy.types.Object, recipe: Recipe, space: Matrix) -> bool:
    return bool(root[_KEY] != _state_of(recipe, space))
