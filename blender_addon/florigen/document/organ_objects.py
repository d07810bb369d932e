"""Petals and flowers that are objects of their own, as children of the plant's root.

Regenerating keeps each object while the plant has that organ, so that references to it survive.
"""

import re
from collections.abc import Iterator

import bpy
import numpy as np
from mathutils import Matrix

from ..importer.animated_objects import FLIES_KEY, ORGAN_KEY
from ..importer.meshes import Objects, positions_of
from ..importer.morphs import AGEING_KEY
from ..nodes.modifiers import own_modifiers, take_modifiers
from ..ownership import is_ours
from .keyframe_edits import copy_animation, has_lost_keys, keep_key_edits, record_format_1_keys
from .mesh_edits import has_edited_geometry, layers_lost, record_generated, transfer_mesh_edits

_COUNT_KEY = "florigen_heroes"
_PLACE_KEY = "florigen_place"  # its matrix as generated, in the plant's space
_SAMPLE_KEY = "florigen_sample"  # some of its vertices as generated
_SAMPLES = 16
_DRIVEN = ("hide_viewport", "hide_render")
_COPIED = (
    # Copied as well as driven, since drivers run only when the frame changes.
    *_DRIVEN,
    *("visible_camera", "visible_diffuse", "visible_glossy", "visible_transmission"),
    *("visible_volume_scatter", "visible_shadow", "is_holdout", "is_shadow_catcher"),
)
_COPIED_KEY = "florigen_visibility"


def organ_objects_of(root: bpy.types.Object) -> Objects:
    """The plant's petal and flower objects, followed by their hair objects."""
    if not root.get(_COUNT_KEY):
        return []
    every = [each for each in bpy.data.objects if ORGAN_KEY in each]
    own = [each for each in every if each.parent == root]
    hosts = set(own)
    return own + [each for each in every if each.parent in hosts]


def has_lost_organs(root: bpy.types.Object) -> bool:
    """True for a duplicate that was made of the root without its children."""
    return bool(root.get(_COUNT_KEY)) and not organ_objects_of(root)


def _key_of(organ: bpy.types.Object) -> str:
    organ_key = organ[ORGAN_KEY]
    # Format 1 has the key only as the object's name, to which Blender may have added a number.
    return organ_key if isinstance(organ_key, str) else re.sub(r"(?<=\d)\.\d{3}$", "", organ.name)


def _pairs(
    root: bpy.types.Object, fresh: Objects
) -> list[tuple[bpy.types.Object, bpy.types.Object | None]]:
    """Pairs each existing object with its new version. The artist's duplicates are left alone."""
    by_key = {_key_of(each): each for each in fresh}
    firsts = {_key_of(each): each for each in reversed(organ_objects_of(root))}
    return [(old, by_key.get(organ_key)) for organ_key, old in reversed(firsts.items())]


def _shape_keys(organ: bpy.types.Object | None) -> bpy.types.Key | None:
    return organ.data.shape_keys if organ and organ.type == "MESH" else None


def _generated_place(organ: bpy.types.Object) -> Matrix:
    return Matrix([list(row) for row in organ[_PLACE_KEY]])


def _sample_of(organ: bpy.types.Object) -> np.typing.NDArray[np.float64]:
    points = positions_of(organ.data)
    return points[:: 1 + len(points) // _SAMPLES].astype(np.float64)


def _flies(organ: bpy.types.Object) -> bool:
    return bool(organ.get(FLIES_KEY))


def _users_of(gone: Objects, root: bpy.types.Object) -> Iterator[str]:
    """Describes each piece of the artist's data that refers to one of those objects."""
    for organ, users in bpy.data.user_map(subset=gone).items() if gone else ():
        for user in users:
            is_container = isinstance(user, bpy.types.Collection | bpy.types.Scene)
            is_generated = is_ours(user) and not isinstance(user, bpy.types.Object)
            if not (is_container or is_generated or user == root or ORGAN_KEY in user):
                yield f"{organ.name}, which {user.name} uses"


def organ_losses(root: bpy.types.Object, fresh: Objects, is_same_shot: bool) -> list[str]:
    """The artist's work that `replace_organs` cannot keep."""
    pairs = _pairs(root, fresh)
    lost = list(_users_of([old for old, new in pairs if new is None], root))
    for old, new in pairs:
        owners = (old, new), (_shape_keys(old), _shape_keys(new))
        for each in owners:
            record_format_1_keys(*each, is_same_shot)
        if any(has_lost_keys(*each) for each in owners):
            lost.append(f"your keyframes of {old.name}")
        if old.type == "MESH":
            lost += layers_lost(old, new and new.data)
            if has_edited_geometry(old.data, Matrix()):
                lost.append(f"your changes to the mesh of {old.name}")
        if new is None and (old.constraints or len(old.modifiers) > len(own_modifiers(old))):
            lost.append(f"your modifiers or constraints of {old.name}")
    return lost


def _update_in_place(old: bpy.types.Object, new: bpy.types.Object) -> None:
    if old.type == "MESH":
        transfer_mesh_edits(old, new, len(new.data.materials))
        if (kept := _shape_keys(old)) and (keys := _shape_keys(new)):
            keep_key_edits(kept, keys)
            keys.animation_data_clear()
            copy_animation(kept, keys)
    keep_key_edits(old, new)
    place = new.matrix_basis
    if _PLACE_KEY in old and not _flies(old) and old.matrix_basis != _generated_place(old):
        # The artist has moved it.
        place = old.matrix_basis @ _generated_place(old).inverted_safe() @ place
    old.data, old.matrix_basis = new.data, place
    take_modifiers(old, new)
    for key in (ORGAN_KEY, AGEING_KEY, _PLACE_KEY, _SAMPLE_KEY, FLIES_KEY, "instance_phase"):
        if key in new:
            old[key] = new[key]
        else:
            old.pop(key, None)


def _drive_visibility(organ: bpy.types.Object, root: bpy.types.Object) -> None:
    """Drivers work without the add-on, and follow keyframes on the root's visibility."""
    for path in _DRIVEN:
        if not (organ.animation_data and organ.animation_data.drivers.find(path)):
            driver = organ.driver_add(path).driver
            driver.type = "AVERAGE"
            target = driver.variables.new().targets[0]
            target.id, target.data_path = root, path


def remove_objects(gone: set[bpy.types.Object], new_parent: bpy.types.Object | None) -> None:
    """Removes the objects. Their other children stay where they are, under the new parent."""
    for child in [each for each in bpy.data.objects if each.parent in gone and each not in gone]:
        to_world = child.matrix_world @ child.matrix_basis.inverted_safe()
        child.parent = new_parent
        if new_parent:
            child.matrix_parent_inverse = new_parent.matrix_world.inverted_safe() @ to_world
        else:
            child.matrix_parent_inverse = Matrix()
            child.matrix_basis = to_world @ child.matrix_basis
    bpy.data.batch_remove(gone)


def replace_organs(root: bpy.types.Object, fresh: Objects, space: Matrix) -> None:
    for organ in fresh:
        organ[_PLACE_KEY] = [list(row) for row in organ.matrix_basis]
        organ[_SAMPLE_KEY] = _sample_of(organ).tolist()
        if organ.type == "MESH":
            record_generated(organ.data)
    pairs = _pairs(root, fresh)
    successors = {new: old for old, new in pairs if new}
    hosts = {each.parent for each in fresh}
    for new, old in successors.items():
        _update_in_place(old, new)
    # Hair refers to its petal in its geometry nodes, as well as being its child.
    for new in hosts & successors.keys():
        new.user_remap(successors[new])
    remove_objects({old for old, new in pairs if new is None}, root)
    root[_COUNT_KEY] = len(fresh)
    for organ in (successors.get(each, each) for each in fresh):
        if not organ.users_collection:
            organ.parent = organ.parent or root
            for collection in root.users_collection:
                collection.objects.link(organ)
            root.pop(_COPIED_KEY, None)
        if organ.parent == root:
            organ.matrix_parent_inverse = space
        _drive_visibility(organ, root)
    bpy.data.batch_remove(successors)
    follow_visibility(root)


def hide_in_viewport(root: bpy.types.Object, is_hidden: bool) -> None:
    """Hides the petals while a draft shows its own."""
    for organ in organ_objects_of(root):
        if driver := organ.animation_data and organ.animation_data.drivers.find("hide_viewport"):
            driver.mute = is_hidden
        organ.hide_viewport = is_hidden or root.hide_viewport


def _visibility_of(root: bpy.types.Object) -> dict[str, object]:
    layers = [layer for scene in root.users_scene for layer in scene.view_layers]
    hidden = [each.name for each in layers if root.hide_get(view_layer=each)]
    return {setting: getattr(root, setting) for setting in _COPIED} | {
        "hidden": repr(hidden),
        "collections": repr([each.name for each in root.users_collection]),
    }


def follow_visibility(root: bpy.types.Object) -> None:
    """Copies changes of the root's visibility and collections to its petals."""
    if not root.get(_COUNT_KEY) or not root.users_collection:
        return
    now, last = _visibility_of(root), root.get(_COPIED_KEY, {})
    if not (changed := {key for key, value in now.items() if last.get(key) != value}):
        return
    root[_COPIED_KEY], organs = now, organ_objects_of(root)
    for organ in organs:
        for setting in changed.intersection(_COPIED):
            setattr(organ, setting, now[setting])
        if "collections" in changed:
            own, wanted = set(organ.users_collection), set(root.users_collection)
            for collection in wanted - own:
                collection.objects.link(organ)
            for collection in own - wanted:
                collection.objects.unlink(organ)
    if changed & {"hidden", "collections"}:
        for layer in (layer for scene in root.users_scene for layer in scene.view_layers):
            is_hidden, present = root.hide_get(view_layer=layer), set(layer.objects)
            for organ in present.intersection(organs):
                organ.hide_set(is_hidden, view_layer=layer)


def _undo_apply(organ: bpy.types.Object) -> Matrix:
    """Reverses Apply Transform on the object's data, and returns the transform that was applied."""
    rest, now = np.array([list(point) for point in organ[_SAMPLE_KEY]]), _sample_of(organ)
    if now.shape != rest.shape or np.array_equal(now, rest):
        return Matrix()
    points = np.column_stack((rest, np.ones(len(rest))))
    fit, _, rank, _ = np.linalg.lstsq(points, now)
    is_applied = rank == 4 and np.abs(points @ fit - now).max() < 1e-3 * np.ptp(now, axis=0).max()
    if not is_applied:
        return Matrix()
    applied = Matrix(np.vstack((fit.T, (0, 0, 0, 1))))
    back = applied.inverted_safe()
    if organ.type == "MESH":
        organ.data.transform(back, shape_keys=True)
        if applied.is_negative:
            organ.data.flip_normals()
        record_generated(organ.data)
    else:
        moved = positions_of(organ.data) @ np.array(back.to_3x3()).T + back.translation
        organ.data.attributes["position"].data.foreach_set("vector", moved.ravel())
    organ.data.update_tag()
    organ[_SAMPLE_KEY] = _sample_of(organ).tolist()
    return applied


def follow_space(root: bpy.types.Object, space: Matrix) -> None:
    """Puts petals back into the plant's space, in which the keyframes of their falls are given.

    Apply Transform on the root rewrites its children's transforms, and the keyframes would then
    overwrite that.
    """
    placed = (each for each in organ_objects_of(root) if _PLACE_KEY in each)
    for organ in (each for each in placed if each.mode == "OBJECT"):
        wanted, generated = space if organ.parent == root else Matrix(), _generated_place(organ)
        applied = _undo_apply(organ)
        if organ.matrix_parent_inverse == wanted and applied == Matrix():
            continue
        place = wanted.inverted_safe() @ organ.matrix_parent_inverse @ organ.matrix_basis @ applied
        is_moved = (place.translation - generated.translation).length > 1e-3
        is_artists = is_moved and organ.parent == root and not _flies(organ)
        organ.matrix_parent_inverse = wanted
        organ.matrix_basis = place if is_artists else generated
        organ.update_tag(refresh={"OBJECT", "TIME"})
