"""Draws the schema's fields and folding sections."""

from collections.abc import Container
from typing import TypeAlias

import bpy

from ..document.attachments import source_of
from ..document.recipe import Recipe, is_deleted
from ..document.scene_wind import CHANNELS, wind_of
from ..ownership import exists
from .properties import as_table, holder_of, name_of
from .sections import Item

Layout: TypeAlias = bpy.types.UILayout

_LABEL_SHARE = 0.4  # as Blender splits its own rows
# The settings in which a scene object can stand for a file, with their roles.
_ROLES = {"crown.file": "crown", "terrain.file": "terrain"}


def _button(layout: Layout, name: str, item: Item, icon: str, text: str = "") -> None:
    layout.operator(f"florigen.{name}", text=text, icon=icon).key = item.dotted


def labelled(layout: Layout, label: str) -> Layout:
    split = layout.split(factor=_LABEL_SHARE)
    left = split.row()
    left.alignment = "RIGHT"
    left.label(text=label)
    return split.row(align=True)


def _draw_text(row: Layout, item: Item, recipe: Recipe) -> None:
    text = item.value(recipe)
    if text in recipe.links:
        block = recipe.links[text]
        if (
            block is None
            or not exists(block)
            or (is_deleted(block) and text not in recipe.assets())
        ):
            row.label(text="(gone)", icon="ERROR")
        elif isinstance(block, bpy.types.Image):
            row.label(text=block.name, icon="FILE" if source_of(block) else "PACKAGE")
        else:
            row.label(text=block.name, icon="TEXT" if block.id_type == "TEXT" else "OBJECT_DATA")
        _button(row, "clear_text", item, "X")
    elif "\n" in text:
        _button(row, "edit_text", item, "TEXT", "Edit as Text Block")
    else:
        row.prop(holder_of(recipe), name_of(item), text="")
    if item.keys[-1] == "asset":
        _button(row, "use_asset", item, "EYEDROPPER")
    elif role := _ROLES.get(item.dotted):
        row.operator("florigen.use_object", text="", icon="EYEDROPPER").role = role


def draw_field(layout: Layout, item: Item, recipe: Recipe, label: str = "") -> None:
    holder, value = holder_of(recipe), item.value(recipe)
    if item.kind == "curve":
        _button(labelled(layout, item.title), "edit_curve", item, "FCURVE", f"{len(value)} points")
        return
    if item.kind == "points":
        row = labelled(layout, item.title)
        if isinstance(value, str):
            _draw_text(row, item, recipe)
        else:
            row.label(text=f"{len(value)} points")
        return
    assert holder
    if item.kind == "timed" and (wind := wind_of()):
        # The scene's own, so that it can be keyed here.
        path, index, _ = CHANNELS[item.keys[-1]]
        labelled(layout, label or item.title).prop(wind, path, index=index or -1, text="")
        return
    row = labelled(layout, label or holder.bl_rna.properties[name_of(item)].name)
    if item.kind in ("text", "path"):
        _draw_text(row, item, recipe)
    elif item.kind != "number":
        (row.column(align=True) if item.kind == "vector" else row).prop(
            holder, name_of(item), text=""
        )
    elif "curve" in as_table(value):
        _button(row, "edit_curve", item, "FCURVE", f"By {value['over']}")
        row.prop(holder, name_of(item, "spread"))
    else:
        row.prop(holder, name_of(item), text="")
        row.prop(holder, name_of(item, "spread"))
        if item.keys[0] != "plant":
            _button(row, "edit_curve", item, "FCURVE")


def _draw_entry_picker(layout: Layout, item: Item, recipe: Recipe) -> None:
    count, row = len(item.value(recipe)), layout.row(align=True)
    if count:
        row.prop(holder_of(recipe), name_of(item), text=f"Showing, of {count}")
        _button(row, "remove_entry", item, "REMOVE")
    _button(row, "add_entry", item, "ADD", "" if count else "Add")


def draw_contents(layout: Layout, item: Item, recipe: Recipe, skipped: Container[str] = ()) -> None:
    if item.kind == "list":
        _draw_entry_picker(layout, item, recipe)
        if item.dotted == "plant.near":
            layout.operator("florigen.use_object", text="Curve or Object", icon="ADD").role = "near"
        if not item.value(recipe):
            return
    children = [child for child in item.children() if child.dotted not in skipped]
    column = layout.column()
    for child in children:
        if not child.is_section:
            draw_field(column, child, recipe)
    for child in children:
        if child.is_section:
            header, body = layout.panel(f"florigen.{child.dotted}", default_closed=True)
            header.label(text=": ".join(key.replace("_", " ").title() for key in child.keys))
            if body:
                draw_contents(body, child, recipe, skipped)
