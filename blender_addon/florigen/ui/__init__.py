"""The panel, the menu and the command. They hold no logic that the Python API lacks."""

import bpy

from ..document import handlers, live
from ..errors import FlorigenError
from . import (
    asset_list,
    edit_list,
    landscape_operators,
    limb_overlay,
    limb_tools,
    operators,
    panels,
    properties,
    thumbnails,
    value_operators,
)
from .actions import remember_error

_PARTS = (
    operators,
    landscape_operators,
    value_operators,
    limb_tools,
    edit_list,
    asset_list,
    panels,
)
_DEFINED = [each for part in _PARTS for each in vars(part).values()]
# Base classes have no `bl_idname`.
_CLASSES = [
    value_operators.CurvePoint,
    *(each for each in _DEFINED if isinstance(each, type) and "bl_idname" in vars(each)),
]
_commands: list[object] = []
_keys: list[tuple[bpy.types.KeyMap, bpy.types.KeyMapItem]] = []


def _run_command(arguments: list[str]) -> int:
    # Imported only now, so that a Blender with a window never loads the pipeline.
    from ..cli import run_as_command

    return run_as_command(arguments)


def register() -> None:
    """It succeeds without the generator too, so that the panel can say what is wrong."""
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.VIEW3D_MT_add.append(panels.draw_add_menu)
    bpy.types.VIEW3D_MT_object_convert.prepend(panels.draw_convert_menu)
    _commands.append(bpy.utils.register_cli_command("florigen", _run_command))
    if keys := bpy.context.window_manager.keyconfigs.addon:
        keymap = keys.keymaps.new(name="Window")
        _keys.append((keymap, keymap.keymap_items.new("florigen.cancel", "ESC", "PRESS")))
    handlers.register()
    limb_overlay.register()
    limb_tools.register()
    thumbnails.register()
    try:
        properties.register()
        thumbnails.refresh()
    except FlorigenError as error:
        remember_error(str(error))


def unregister() -> None:
    live.cancel()
    if bpy.app.timers.is_registered(live.tick):
        bpy.app.timers.unregister(live.tick)
    properties.unregister()
    thumbnails.unregister()
    handlers.unregister()
    limb_tools.unregister()
    limb_overlay.unregister()
    while _keys:
        keymap, key = _keys.pop()
        keymap.keymap_items.remove(key)
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())
    bpy.types.VIEW3D_MT_add.remove(panels.draw_add_menu)
    bpy.types.VIEW3D_MT_object_convert.remove(panels.draw_convert_menu)
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
