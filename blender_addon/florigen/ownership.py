"""Marks the data that the add-on makes, so that it can remove what falls out of use."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, compress

import bpy
import numpy as np
from numpy.typing import NDArray

from .compatibility import MISCOUNTED_KINDS, without_users

_MADE_KEY = "florigen_made"
_SUFFIX = re.compile(r"\.\d{3}$")
_KINDS = (
    "objects",
    "collections",
    "meshes",
    "hair_curves",
    "materials",
    "images",
    "node_groups",
    "actions",
    "palettes",
)


def _numbers(kind: str, field: str) -> NDArray[np.int32]:
    """A field of every data-block. A garden has tens of thousands, too many for a Python loop."""
    blocks = getattr(bpy.data, kind)
    values = np.empty(len(blocks), np.int32)
    blocks.foreach_get(field, values)
    return values


def _blocks_where(kind: str, is_chosen: NDArray[np.bool_]) -> list[bpy.types.ID]:
    return list(compress(getattr(bpy.data, kind), is_chosen.tolist())) if is_chosen.any() else []


def is_ours(block: bpy.types.ID) -> bool:
    return _MADE_KEY in block


def _is_removable(block: bpy.types.ID) -> bool:
    return is_ours(block) and not block.library


def exists(block: bpy.types.ID) -> bool:
    try:
        return block.users >= 0  # type: ignore[no-any-return]
    except ReferenceError:
        return False


@contextmanager
def recording(made: list[bpy.types.ID]) -> Iterator[None]:
    """Appends the data-blocks that are made meanwhile to the list, even after an error."""
    # Blender numbers data-blocks in the order in which they are made.
    last = max(_numbers(kind, "session_uid").max(initial=0) for kind in _KINDS)
    try:
        yield
    finally:
        found = (_blocks_where(kind, _numbers(kind, "session_uid") > last) for kind in _KINDS)
        for block in chain(*found):
            block[_MADE_KEY] = True
            made.append(block)


def _remove_in_rounds(candidates: Callable[[], set[bpy.types.ID]]) -> None:
    """Removes those that have no users, and then those that only they used."""
    while unused := without_users(candidates()):
        # Together with their objects, since each round takes as long as the file is large.
        shapes = (each.data for each in unused if isinstance(each, bpy.types.Object))
        unused |= {each for each in shapes if each and each.users == 1 and _is_removable(each)}
        bpy.data.batch_remove(unused)


def remove_unused(candidates: Iterable[bpy.types.ID]) -> None:
    given = list(candidates)
    _remove_in_rounds(lambda: set(filter(exists, given)))


def sync_view_layers() -> None:
    """After an object is removed, a view layer lists it as None until something reads this."""
    for layer in (layer for scene in bpy.data.scenes for layer in scene.view_layers):
        _ = layer.objects.active


def _take_plain_names(made: list[bpy.types.ID]) -> None:
    """A data-block gets a suffix while the one that it replaces still has the name."""
    if not (suffixed := [each for each in filter(exists, made) if _SUFFIX.search(each.name)]):
        return
    # Looking a name up in Blender walks all the blocks of its kind.
    kinds = (getattr(bpy.data, kind) for kind in _KINDS)
    taken = {blocks[0].id_type: set(blocks.keys()) for blocks in kinds if blocks}
    for block in suffixed:
        if (plain := _SUFFIX.sub("", block.name)) not in taken[block.id_type]:
            block.name = plain
            taken[block.id_type].add(plain)


def _abandoned(used: dict[str, NDArray[np.int32]]) -> Iterator[bpy.types.ID]:
    """Ours among those that were used, and may now have no users."""
    for kind, ids in used.items():
        is_doubtful = (_numbers(kind, "users") == 0) | (kind in MISCOUNTED_KINDS)
        if is_doubtful.any():
            found = _blocks_where(kind, is_doubtful & np.isin(_numbers(kind, "session_uid"), ids))
            yield from filter(_is_removable, found)


@contextmanager
def removing_unused(made: list[bpy.types.ID]) -> Iterator[None]:
    """On exit, removes our data-blocks that have lost their users, or are new and have none."""
    used = {kind: _numbers(kind, "session_uid")[_numbers(kind, "users") > 0] for kind in _KINDS}
    try:
        with recording(made):
            yield
    finally:
        _remove_in_rounds(lambda: {*_abandoned(used), *filter(exists, made)})
        sync_view_layers()
    _take_plain_names(made)


@contextmanager
def evaluated_anywhere(root: bpy.types.Object) -> Iterator[None]:
    """Lets the viewport evaluate an object, even if it is hidden or in another scene."""
    scene_objects = bpy.context.scene.collection.objects
    is_disabled, is_linked = root.hide_viewport, root in scene_objects.values()
    root.hide_viewport = False
    if not is_linked:
        scene_objects.link(root)
    try:
        yield
    finally:
        if not is_linked:
            scene_objects.unlink(root)
        root.hide_viewport = is_disabled
        sync_view_layers()
