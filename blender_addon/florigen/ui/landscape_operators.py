"""The buttons for scatters and for groups of trees. Each calls the Python API."""

from dataclasses import replace
from typing import Any

import bpy
from mathutils import Vector

from ..document import live
from ..document.contacts import COLLIDERS, name_objects
from ..document.recipe import is_plant
from ..tools import landscapes, surroundings
from .actions import Action, active_recipe, select_only, the_plant
from .sections import item_of


def _at_cursor() -> tuple[bpy.types.Object, Vector]:
    return the_plant(), bpy.context.scene.cursor.location.copy()


def _shown_kind() -> int:
    return item_of(active_recipe(), "plant").shown_entry(active_recipe()) + 1


class FollowCamera(Action):
    """Keep what the scene's camera sees in the frame range, as finely as it needs"""

    bl_idname, bl_label = "florigen.follow_camera", "Detail for the Camera"

    def act(self) -> None:
        landscapes.follow_camera(the_plant(), bpy.context.scene.camera, wait=False)


class RemoveCopy(Action):
    """Remove the plant of the kind below that is nearest to the 3D cursor"""

    bl_idname, bl_label = "florigen.remove_copy", "Remove Copy"

    def act(self) -> None:
        landscapes.remove_copy(*_at_cursor(), plant=_shown_kind(), wait=False)


class MoveCopy(Action):
    """Move the plant of the kind below that is nearest to the 3D cursor"""

    bl_idname, bl_label = "florigen.move_copy", "Move Copy"
    __annotations__ = {
        "offset": bpy.props.FloatVectorProperty(
            name="From the Cursor", size=2, subtype="TRANSLATION"
        ),
        "turn": bpy.props.FloatProperty(name="Turn (°)", min=-360, max=360),
        "scale": bpy.props.FloatProperty(name="Scale", default=1, min=0.001, max=1000),
    }

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def act(self) -> None:
        root, near = _at_cursor()
        to = near + Vector(self.offset).to_3d()
        landscapes.move_copy(
            root, near, to, plant=_shown_kind(), turn=self.turn, scale=self.scale, wait=False
        )


class PromoteCopy(Action):
    """Make an editable plant of the one of the kind below that is nearest to the 3D cursor"""

    bl_idname, bl_label, bl_options = "florigen.promote_copy", "Promote Copy", {"UNDO"}

    def act(self) -> None:
        select_only(landscapes.promote_copy(*_at_cursor(), plant=_shown_kind()))


class GrowTogether(Action):
    """Grow the selected trees again, so that their crowns share the room"""

    bl_idname, bl_label = "florigen.grow_together", "Grow Together"

    def act(self) -> None:
        surroundings.grow_together(list(filter(is_plant, bpy.context.selected_objects)), wait=False)


class ForgetObjects(Action):
    """Empty this list. The objects stay in the scene"""

    bl_idname, bl_label, bl_options = "florigen.forget_objects", "Forget Objects", {"UNDO"}
    __annotations__ = {"key": bpy.props.StringProperty(options={"HIDDEN"})}

    def act(self) -> None:
        name_objects(the_plant(), self.key, [])
        if self.key == COLLIDERS:
            live.grow(the_plant(), replace(active_recipe()), wait=False)
