"""The panel of a plant's edits: the tools, a row for each edit, and the keys of the chosen one."""

from typing import Any

import bpy
from mathutils import Vector

from ..document import live
from ..document.curves import CURVE_TYPES, points_of
from ..document.recipe import Recipe
from ..engine.plant_file import Json
from ..errors import InputError
from ..tools.edits import add_edit, edits_of, limbs_of, remove_edit, set_hedge
from .actions import Action, the_plant
from .properties import holder_of
from .rows import Layout, draw_field
from .sections import item_of, shown_entries

_INDEX = {"index": bpy.props.IntProperty(options={"HIDDEN"})}
_KEYS_OF_KIND = {
    "prune": ("at", "age", "every"),
    "bend": ("target", "age"),
    "thicken": ("factor", "age"),
    "kill": ("age",),
    "draw": ("points", "number", "age"),
    "follow": ("points", "age"),
    "clip": ("shape", "position", "size", "turn", "regrowth", "age", "every"),
}
_MOST_ROWS = 12
_ROLES = [
    ("limb", "Limb", "A new limb along the curve, from the wood that is nearest to its start"),
    ("stem", "Stem", "A new stem along the curve, from the ground"),
    ("trunk", "Trunk", "The trunk follows the curve, with all its limbs"),
    ("skeleton", "Skeleton", "All its lines replace the plant's wood, and get twigs and leaves"),
    ("hedge", "Hedge", "The stems are planted along the curve, and clipped to a hedge"),
    ("clip", "Clip", "The plant is sheared to a closed mesh"),
]


class _OfEdit(Action):
    bl_options = {"INTERNAL"}

    def edit(self) -> Json:
        edits = live.recipe_of(the_plant()).at(["edit"]) or []
        if not 0 <= self.index < len(edits):
            raise InputError("that edit is no longer there")
        found: Json = edits[self.index]
        return found


class ChooseEdit(_OfEdit):
    """Show this edit's settings"""

    bl_idname, bl_label = "florigen.choose_edit", "Choose Edit"
    __annotations__ = _INDEX

    def act(self) -> None:
        shown_entries[("edit",)] = self.index


class MuteEdit(_OfEdit):
    """Turn this edit off or on"""

    bl_idname, bl_label = "florigen.mute_edit", "Mute Edit"
    __annotations__ = _INDEX

    def act(self) -> None:
        state = "on" if self.edit().get("state") == "muted" else "muted"
        recipe = live.recipe_of(root := the_plant())
        live.grow(root, recipe.with_value(["edit", self.index, "state"], state), wait=False)


class RemoveEdit(_OfEdit):
    """Remove this edit"""

    bl_idname, bl_label = "florigen.remove_edit", "Remove Edit"
    __annotations__ = _INDEX

    def act(self) -> None:
        remove_edit(the_plant(), self.index, wait=False)


class ChangeEditKind(_OfEdit):
    """Do something else to this limb"""

    bl_idname, bl_label = "florigen.change_edit_kind", "Instead"
    __annotations__ = _INDEX | {
        "kind": bpy.props.EnumProperty(
            items=[(each, each.title(), "") for each in ("prune", "thicken", "kill")]
        )
    }

    def act(self) -> None:
        kept = {key: value for key, value in self.edit().items() if key in ("limb", "age", "state")}
        edit = kept | {"kind": self.kind} | ({"factor": 1.3} if self.kind == "thicken" else {})
        recipe = live.recipe_of(root := the_plant())
        live.grow(root, recipe.with_value(["edit", self.index], edit), wait=False)


def _limb_nearest(root: bpy.types.Object, curve: bpy.types.Object) -> str:
    start = Vector(points_of(curve, live.space_of(root, live.recipe_of(root)))[0])

    def gap(limb: Json) -> float:
        return float(
            min((Vector(each) - start).length for each in limb["points"]) - 3 * limb["radius"]
        )

    if not (limbs := limbs_of(root)):
        raise InputError(f"{root.name} has no wood for a limb to start on")
    return str(min(limbs, key=gap)["id"])


class EditFromObject(Action):
    """Direct the plant with a curve, a Grease Pencil stroke or a mesh. It then follows that"""

    bl_idname, bl_label = "florigen.edit_from_object", "From Object"
    __annotations__ = {
        "other": bpy.props.StringProperty(name="Object"),
        "role": bpy.props.EnumProperty(name="As", items=_ROLES),
    }

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> Any:
        for other in (each for each in context.selected_objects if each != the_plant()):
            self.other, self.role = other.name, "limb" if other.type in CURVE_TYPES else "clip"
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop_search(self, "other", context.scene, "objects")
        self.layout.prop(self, "role")

    def act(self) -> None:
        root, other = the_plant(), bpy.data.objects.get(self.other)
        if other is None:
            raise InputError("choose an object from the list")
        if self.role == "hedge":
            set_hedge(root, other, wait=False)
        elif self.role == "limb":
            add_edit(root, kind="draw", points=other, limb=_limb_nearest(root, other), wait=False)
        else:
            keys: dict[str, dict[str, Any]] = {
                "stem": {"kind": "draw", "points": other},
                "trunk": {"kind": "follow", "points": other, "limb": "trunk"},
                "skeleton": {"kind": "draw", "skeleton": other},
                "clip": {"kind": "clip", "file": other},
            }
            add_edit(root, wait=False, **keys[self.role])
        # So that the plant takes it along when it is moved.
        if other.parent is None and other not in _ancestors(root):
            other.parent, other.matrix_parent_inverse = root, root.matrix_world.inverted_safe()


def _ancestors(child: bpy.types.Object) -> list[bpy.types.Object]:
    return [child.parent, *_ancestors(child.parent)] if child.parent else []


def _label(edit: Json) -> str:
    limb = edit.get("limb", "")
    words = [edit.get("kind", "prune").title(), limb if limb == "trunk" else limb[:4]]
    words += [f"at age {edit['age']}"] if edit.get("age") else []
    return " ".join(filter(None, words)) + ": its limb is gone" * bool(edit["is_gone"])


def _draw_keys(layout: Layout, edit: Json, index: int, recipe: Recipe) -> None:
    keys = _KEYS_OF_KIND.get(kind := edit.get("kind", "prune"), ())
    if edit.get("skeleton"):
        keys = ("skeleton", "number")
    elif kind == "clip" and (edit.get("file") or edit.get("points")):
        keys = (*(["file"] if edit.get("file") else ["points", "size"]), "regrowth", "age", "every")
    column = layout.column()
    for key in keys:
        draw_field(column, item_of(recipe, f"edit.{key}"), recipe)
    if edit.get("limb") and kind != "draw":
        column.operator_menu_enum(ChangeEditKind.bl_idname, "kind").index = index


def draw_edits(layout: Layout, root: bpy.types.Object, recipe: Recipe) -> None:
    row = layout.row(align=True)
    active = bpy.context.workspace.tools.from_space_view3d_mode("OBJECT")
    for tool in ("prune", "bend", "draw"):
        name = f"florigen.{tool}"
        is_active = active is not None and active.idname == name
        row.operator("wm.tool_set_by_id", text=tool.title(), depress=is_active).name = name
    row.operator(EditFromObject.bl_idname, text="", icon="OUTLINER_OB_CURVE")
    if not (edits := edits_of(root)):
        return
    chosen = item_of(recipe, "edit").shown_entry(recipe)
    first = max(min(chosen - _MOST_ROWS // 2, len(edits) - _MOST_ROWS), 0)
    column = layout.column(align=True)
    if len(edits) > _MOST_ROWS:
        gone = sum(each["is_gone"] for each in edits)
        column.prop(
            holder_of(recipe), "the_edit", text=f"Of {len(edits)}" + f", {gone} gone" * bool(gone)
        )
    for index, edit in list(enumerate(edits))[first : first + _MOST_ROWS]:
        row = column.row(align=True)
        row.alert = edit["is_gone"]
        icon = "HIDE_ON" if edit.get("state") == "muted" else "HIDE_OFF"
        row.operator(MuteEdit.bl_idname, text="", icon=icon).index = index
        row.operator(ChooseEdit.bl_idname, text=_label(edit), depress=index == chosen).index = index
        row.operator(RemoveEdit.bl_idname, text="", icon="X").index = index
    _draw_keys(layout.box(), edits[chosen], chosen, recipe)
