"""The toolbar's tools: prune, bend and draw. Each gesture adds edits through the Python API."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy_extras.view3d_utils import (
    region_2d_to_location_3d,
    region_2d_to_origin_3d,
    region_2d_to_vector_3d,
)
from mathutils import Vector
from mathutils.geometry import intersect_line_plane

from ..document import live
from ..document.curves import resampled
from ..document.recipe import Recipe, stored_recipe
from ..engine.plant_file import Json, is_scene
from ..errors import FlorigenError
from ..importer.plant_space import plant_space
from ..tools.edits import add_edits, limbs_in
from .actions import active_plant, active_recipe, remember_error, the_plant
from .limb_overlay import Color, Lines, as_pairs, shown
from .picking import Array, Hit, LimbPicker
from .sections import shown_entries

# Both stand out from the orange outline of a selected plant.
_RED: Color = (1, 0.05, 0.35, 1)
_BLUE: Color = (0.1, 0.75, 1, 1)
_WHITE: Color = (1, 1, 1, 1)
_LEAST_DRAG = 8  # pixels
_COLLAR_SHARE = 0.06  # a cut below this takes the whole limb
_PICKED_LIMBS = 2000
_STROKE_POINTS = 16
_pickers: list[tuple[bpy.types.Object, Json, LimbPicker]] = []


def _picker_for(root: bpy.types.Object, recipe: Recipe) -> LimbPicker:
    """It is kept while the plant stays as it is, since listing its limbs runs the generator."""
    state = {"values": recipe.values, "mesh": root.data.session_uid}
    if not _pickers or _pickers[0][:2] != (root, state):
        _pickers[:] = [(root, state, LimbPicker(limbs_in(root, recipe, _PICKED_LIMBS)))]
    return _pickers[0][2]


class View:
    """The active plant, as the viewport under the pointer shows it."""

    def __init__(self, context: bpy.types.Context) -> None:
        root = the_plant()
        self.region, self.data = context.region, context.region_data
        self.space = root.matrix_world @ plant_space(root)
        self.picker = _picker_for(root, stored_recipe(root))
        x, y = self.region.width / 2, self.region.height / 2
        pixels = np.array([[x, 0, 0, x], [0, y, 0, y], [0, 0, 1, 0], [0, 0, 0, 1]])
        self.matrix = pixels @ np.array(self.data.perspective_matrix @ self.space)

    def under(self, pointer: Sequence[float]) -> Hit | None:
        scale = self.data.window_matrix[0][0] * self.region.width / 2 * self.space.median_scale
        return self.picker.under(self.matrix, pointer, scale)

    def at_depth_of(self, place: Array, pointer: Sequence[float]) -> Array:
        depth = self.space @ Vector(place)
        world = region_2d_to_location_3d(self.region, self.data, pointer, depth)
        return np.array(self.space.inverted_safe() @ world)

    def on_ground(self, pointer: Sequence[float]) -> Array:
        """Seen from the side, the ground has no depth, and the plant's foot gives that."""
        back = self.space.inverted_safe()
        eye = region_2d_to_origin_3d(self.region, self.data, pointer)
        ray = region_2d_to_vector_3d(self.region, self.data, pointer)
        start, end = back @ eye, back @ (eye + ray)
        if (end - start).normalized().z < -0.1:
            return np.array(intersect_line_plane(start, end, Vector(), Vector((0, 0, 1))))
        return self.at_depth_of(np.zeros(3), pointer) * (1, 1, 0)

    def show(self, tool: str, lines: Lines) -> None:
        shown.tool, shown.space, shown.lines = f"florigen.{tool}", self.space, lines
        self.region.tag_redraw()

    def lit(self, limb: int, share: float, color: Color) -> Lines:
        own, borne = self.picker.lines_beyond(limb, share)
        return [(borne, (*color[:3], 0.7), 1.5), (own, color, 5)]


def _pointer(event: bpy.types.Event) -> tuple[float, float]:
    return event.mouse_region_x, event.mouse_region_y


def _cut_share(hit: Hit, *, is_whole: bool) -> float:
    return 0 if is_whole or hit.share < _COLLAR_SHARE else round(hit.share, 4)


class _OnLimbs(bpy.types.Operator):
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        is_plant = active_plant() is not None and not is_scene(active_recipe().values)
        return context.mode == "OBJECT" and context.region_data is not None and is_plant


class LightLimb(_OnLimbs):
    """Light the limb under the pointer"""

    bl_idname, bl_label = "florigen.light_limb", "Light Limb"
    __annotations__ = {"tool": bpy.props.StringProperty()}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        # The panel says why, if the limbs cannot be listed.
        if live.progress_of(root := the_plant()) or live.error_of(root):
            return {"PASS_THROUGH"}
        try:
            view = View(context)
        except FlorigenError as error:
            remember_error(str(error))
            return {"PASS_THROUGH"}
        hit, lines = view.under(_pointer(event)), []
        if hit and self.tool == "prune":
            lines = view.lit(hit.limb, _cut_share(hit, is_whole=event.ctrl), _RED)
        elif hit:
            lines = view.lit(hit.limb, 0, _BLUE)[self.tool == "draw" :]
        view.show(self.tool, lines)
        return {"PASS_THROUGH"}


class _Gesture(_OnLimbs):
    """A press, a drag and a release. Growing pushes the undo step when it ends."""

    tool = ""

    def preview(self) -> Lines:
        raise NotImplementedError

    def edits(self) -> list[Json]:
        raise NotImplementedError

    def id_of(self, hit: Hit) -> str:
        return str(self.view.picker.limbs[hit.limb]["id"])

    def stroke_at(self, depth: Array) -> Array:
        return np.array([self.view.at_depth_of(depth, each) for each in self.stroke])

    def is_drag(self) -> bool:
        return bool(np.ptp(self.stroke, axis=0).max() >= _LEAST_DRAG)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        try:
            self.view = View(context)
        except FlorigenError as error:
            self.report({"WARNING"}, str(error))
            return {"CANCELLED"}
        self.stroke, self.is_whole = [_pointer(event)], event.ctrl
        self.hit = self.view.under(self.stroke[0])
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, _: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type in ("ESC", "RIGHTMOUSE"):
            self.view.show(self.tool, [])
            return {"CANCELLED"}
        if _pointer(event) != self.stroke[-1]:
            self.stroke.append(_pointer(event))
            self.view.show(self.tool, self.preview())
        if event.type != "LEFTMOUSE" or event.value != "RELEASE":
            return {"RUNNING_MODAL"}
        self.view.show(self.tool, [])
        if not (edits := self.edits()):
            return {"CANCELLED"}
        try:
            add_edits(the_plant(), [each | {"age": self.age} for each in edits], wait=False)
        except FlorigenError as error:
            self.report({"WARNING"}, str(error))
            return {"CANCELLED"}
        shown_entries[("edit",)] = len(active_recipe().values["edit"]) - 1
        return {"FINISHED"}


def _age() -> dict[str, object]:
    about = "Make the edit at this age, and let the plant live on with it. At 0 nothing else moves"
    return {"age": bpy.props.IntProperty(name="At Age", description=about, min=0, max=500)}


class PruneLimbs(_Gesture):
    """Click a limb to cut it there, with Ctrl at its base, or drag across several"""

    bl_idname, bl_label, tool = "florigen.prune_limbs", "Prune", "prune"
    __annotations__ = _age()

    def preview(self) -> Lines:
        depth = self.hit.place if self.hit else np.zeros(3)
        return [(as_pairs(self.stroke_at(depth)), _RED, 3)]

    def edits(self) -> list[Json]:
        hits = [self.hit] if self.hit else []
        if self.is_drag():
            stroke = np.array(resampled(np.array(self.stroke, float), 4 * _STROKE_POINTS))
            hits = self.view.picker.across(self.view.matrix, stroke)
        cuts = ((self.id_of(each), _cut_share(each, is_whole=self.is_whole)) for each in hits)
        return [{"kind": "prune", "limb": limb, "at": share} for limb, share in cuts]


class BendLimb(_Gesture):
    """Drag a limb to bend it, with all that it bears"""

    bl_idname, bl_label, tool = "florigen.bend_limb", "Bend", "bend"
    __annotations__ = _age()

    def bent(self, hit: Hit) -> Array:
        """Roughly: the tip moves as the pointer does, and more if the limb is held lower."""
        points = np.array(self.view.picker.limbs[hit.limb]["points"])
        start, end = (self.view.at_depth_of(hit.place, self.stroke[each]) for each in (0, -1))
        shares = np.linspace(0, 1, len(points)) / max(hit.share, 0.4)
        return np.asarray(points + shares[:, None] ** 1.5 * (end - start))

    def preview(self) -> Lines:
        if not self.hit:
            return []
        return [*self.view.lit(self.hit.limb, 0, _BLUE), (as_pairs(self.bent(self.hit)), _WHITE, 4)]

    def edits(self) -> list[Json]:
        if not self.hit or not self.is_drag():
            return []
        target = self.bent(self.hit)[-1].round(4)
        return [{"kind": "bend", "limb": self.id_of(self.hit), "target": target}]


class DrawLimb(_Gesture):
    """Draw a new limb from one of the plant's, or a new stem from the ground"""

    bl_idname, bl_label, tool = "florigen.draw_limb", "Draw", "draw"
    __annotations__ = _age()

    def points(self) -> Array:
        base = self.hit.place if self.hit else self.view.on_ground(self.stroke[0])
        points = self.stroke_at(base)
        return np.asarray(points - points[0] + base)

    def preview(self) -> Lines:
        return [(as_pairs(self.points()), _WHITE, 4)]

    def edits(self) -> list[Json]:
        if not self.is_drag():
            return []
        limb = self.id_of(self.hit) if self.hit else ""
        return [{"kind": "draw", "limb": limb, "points": resampled(self.points(), _STROKE_POINTS)}]


def _tool_for(gesture: type[_Gesture], icon: str) -> type:
    hover = {"properties": [("tool", gesture.tool)]}
    press = {"type": "LEFTMOUSE", "value": "PRESS"}

    class Tool(bpy.types.WorkSpaceTool):
        bl_space_type, bl_context_mode = "VIEW_3D", "OBJECT"
        bl_idname, bl_label = f"florigen.{gesture.tool}", f"{gesture.bl_label} Limb"
        bl_description, bl_icon = gesture.__doc__, icon
        bl_keymap = (
            (gesture.bl_idname, press, None),
            (gesture.bl_idname, press | {"ctrl": True}, None),
            (LightLimb.bl_idname, {"type": "MOUSEMOVE", "value": "ANY", "any": True}, hover),
        )

        @staticmethod
        def draw_settings(_: bpy.types.Context, layout: bpy.types.UILayout, tool: Any) -> None:
            layout.prop(tool.operator_properties(gesture.bl_idname), "age")

    return Tool


_TOOLS = (
    _tool_for(PruneLimbs, "ops.mesh.knife_tool"),
    _tool_for(BendLimb, "ops.gpencil.edit_bend"),
    _tool_for(DrawLimb, "ops.curve.draw"),
)


def register() -> None:
    # Without a window there is no toolbar, and no key map to put a tool's keys in.
    for tool in () if bpy.app.background else _TOOLS:
        bpy.utils.register_tool(tool, separator=tool is _TOOLS[0])


def unregister() -> None:
    _pickers.clear()
    for tool in () if bpy.app.background else reversed(_TOOLS):
        bpy.utils.unregister_tool(tool)
