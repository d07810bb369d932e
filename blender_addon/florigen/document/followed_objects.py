"""Tells when something that a plant was grown from has moved against it, or changed.

That is a curve or a mesh that an edit or a rule uses, and the wind that carries what falls.
"""

import hashlib

import bpy
from mathutils import Matrix

from ..engine.plant_file import acts_of
from ..ownership import exists
from .curves import CURVE_TYPES, lines_of
from .obj_export import world_matrix
from .recipe import Recipe
from .scene_wind import in_plant_space, is_wind, wind_of

_KEY = "florigen_followed"


def followed_by(recipe: Recipe) -> list[bpy.types.Object]:
    blocks = (recipe.links[each] for each in recipe.edit_links())
    objects = [each for each in blocks if isinstance(each, bpy.types.Object) and exists(each)]
    return objects + list(filter(None, [wind_of() if _falls(recipe) else None]))


def _falls(recipe: Recipe) -> bool:
    return "fall" in acts_of(recipe.values) and "wind" in recipe.values


def _wind_state(recipe: Recipe, space: Matrix) -> str:
    """In a steady wind the plant's place only shifts the gusts, which is not worth a new flight."""
    wind = recipe.values["wind"]
    felt, speed = in_plant_space(wind, space), wind["speed"]
    if not any(isinstance(wind[key], dict) for key in ("speed", "direction")):
        return "calm" if speed <= 0.01 else f"{speed:.3f} {round(felt['wind.direction']) % 360}"
    return str([speed, felt["wind.direction"], [round(each) for each in felt["wind.position"]]])


def _state_of(recipe: Recipe, space: Matrix) -> str:
    """To a millimetre, so that moving the plant together with its curves changes nothing."""
    digest = hashlib.blake2b(
        _wind_state(recipe, space).encode() if _falls(recipe) else b"", digest_size=8
    )
    for source in (each for each in followed_by(recipe) if not is_wind(each)):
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
    if followed_by(recipe) or _falls(recipe):
        root[_KEY] = _state_of(recipe, space)
    else:
        root.pop(_KEY, None)


def follows_objects(root: bpy.types.Object) -> bool:
    return _KEY in root


def is_outdated(root: bpy.types.Object, recipe: Recipe, space: Matrix) -> bool:
    return bool(root[_KEY] != _state_of(recipe, space))
