"""What the add-on does when Blender undoes, loads, quits or copies."""

import atexit
from contextlib import suppress

import bpy

from .. import live
from ..errors import InputError
from ..plants import regenerate
from ..recipe import is_plant
from ..roots import has_lost_heroes

# By session_uid. An artist who removes the petals of one of these means to.
_known: set[int] = set()


def _forget_edits(*_: object) -> None:
    """Before the data that they point to is replaced."""
    live.cancel()


def _note_plants(*_: object) -> None:
    _known.update(each.session_uid for each in bpy.data.objects if is_plant(each))


def _complete_copies(_: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    for update in depsgraph.updates:
        root = update.id.original
        if isinstance(root, bpy.types.Object) and is_plant(root) and root.session_uid not in _known:
            _known.add(root.session_uid)
            if has_lost_heroes(root):
                # The panel says why it cannot be edited.
                with suppress(InputError):
                    regenerate(root, wait=False)


_HANDLERS = {
    "undo_pre": _forget_edits,
    "redo_pre": _forget_edits,
    "load_pre": _forget_edits,
    "load_post": _note_plants,
    "depsgraph_update_post": _complete_copies,
}


def register() -> None:
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).append(bpy.app.handlers.persistent(handler))
    atexit.register(live.end_runs)


def unregister() -> None:
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).remove(handler)
    atexit.unregister(live.end_runs)
