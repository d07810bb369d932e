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


def stored_history(root: bpy.types.Object) -> tuple[str, Callable[[], bytes | None]] | None:
    """Its name, and a function for its .str file, which is slow to copy, and None if damaged."""
    holder = root.get(_KEY)
    if not isinstance(holder, bpy.types.Palette) or not {_KEY, _NAME_KEY} <= set(holder.keys()):
        return None

    def read() -> bytes | None:
        return data if isinstance(data := holder[_KEY], bytes) else None

    return str(holder[_NAME_KEY]), read


def new_holder() -> bpy.types.Palette:
    holder = bpy.data.palettes.new(_NAME)
    holder.use_fake_user = False
    return holder


def fill_holder(holder: bpy.types.Palette, history: History) -> None:
    # Blender would cut bytes that replace others at their first zero.
    holder.pop(_KEY, None)
    holder[_KEY], holder[_NAME_KEY] = history.data, history.name


def store_history(
    root: bpy.types.Object, history: History, filled: bpy.types.Palette | None = None
) -> None:
    """Call it within `removing_unused`. Copies of the plant keep the one that they have."""
    holder = filled or root.get(_KEY)
    if not filled:
        if not isinstance(holder, bpy.types.Palette) or holder.users > 1 or holder.library:
            holder = new_holder()
        fill_holder(holder, history)
    root[_KEY] = holder
