"""A plant's growth, kept in the .blend, so that a tree that was approved stays that tree.

It is a property of an empty palette, a kind of data-block that Blender neither evaluates nor adds
to a scene when the plant is appended. On the root, it would be copied at every update.
"""

from collections.abc import Callable

import bpy

from ..engine.plant_file import History

_KEY, _NAME_KEY = "florigen_history", "florigen_history_name"
# Blender's menus hide a name that starts with a dot.
_NAME = ".history"


def stored_history(root: bpy.types.Object) -> tuple[str, Callable[[], bytes]] | None:
    """Its name, and a function that gives the bytes of its .str file. Those are slow to copy."""
    holder = root.get(_KEY)
    if not isinstance(holder, bpy.types.Palette) or not {_KEY, _NAME_KEY} <= set(holder.keys()):
        return None
    return str(holder[_NAME_KEY]), lambda: bytes(holder[_KEY])


def store_history(root: bpy.types.Object, history: History) -> None:
    """Call it within `removing_unused`. Copies of the plant keep the one that they have."""
    holder = bpy.data.palettes.new(_NAME)
    holder.use_fake_user = False
    holder[_KEY], holder[_NAME_KEY] = history.data, history.name
    root[_KEY] = holder
