"""The buttons. Each calls the Python API."""

from typing import Any

import bpy

from .. import api
from ..document import live
from ..document.curves import CURVE_TYPES
from ..document.plant_object import frame_range_of, parts_of, remove_plant
from ..document.recipe import all_plants
from ..errors import InputError
from ..tools import library, realize, surroundings, variations
from . import thumbnails
from .actions import Action, active_plant, active_recipe, select_only, the_plant
from .sections import item_of


def _put_at_cursor(root: bpy.types.Object) -> None:
    root.location = bpy.context.scene.cursor.location
    select_only(root)


def _add_at_cursor(root: bpy.types.Object) -> None:
    variations.choose_unused_seed(root)
    _put_at_cursor(root)


def _block(blocks: bpy.types.bpy_prop_collection, name: str) -> bpy.types.ID:
    if name not in blocks:
        raise InputError("choose one from the list")
    return blocks[name]


class _Dialog(Action):
    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> Any:
        return context.window_manager.invoke_props_dialog(self)


class _FromFile(Action):
    needs_plant = False

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def _file_of(patterns: str) -> dict[str, object]:
    return {
        "filepath": bpy.props.StringProperty(subtype="FILE_PATH"),
        "filter_glob": bpy.props.StringProperty(default=patterns, options={"HIDDEN"}),
    }


class AddPlant(Action):
    bl_idname, bl_label = "florigen.add_plant", "Add Plant"
    __annotations__ = {"plant": bpy.props.StringProperty(options={"HIDDEN"})}
    needs_plant = False

    @classmethod
    def description(cls, _: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        about = (each[2] for each in thumbnails.items if each[0] == properties.plant)
        return next(about, "Grow it at the 3D cursor").rstrip(".")

    def act(self) -> None:
        _add_at_cursor(api.add_plant(self.plant, wait=False))


class AddFile(_FromFile):
    """Grow a species, scene or L-system file"""

    bl_idname, bl_label = "florigen.add_file", "Species, Scene or L-system File"
    __annotations__ = _file_of("*")

    def act(self) -> None:
        path = bpy.path.abspath(self.filepath)
        if path.lower().endswith(".str"):
            # A .str file holds one finished individual, so its seed must not change.
            _put_at_cursor(api.add_plant(path))
            live.push_undo("Add Plant")
        else:
            _add_at_cursor(api.add_plant(path, wait=False))


class ImportPlant(_FromFile):
    """Import a .glb that Florigen wrote"""

    bl_idname, bl_label, bl_options = "florigen.import_plant", "Florigen .glb", {"UNDO"}
    __annotations__ = _file_of("*.glb")

    def act(self) -> None:
        _put_at_cursor(api.import_plant(bpy.path.abspath(self.filepath)))


class AddGrammar(_Dialog):
    """Grow the L-system in a text block"""

    bl_idname, bl_label = "florigen.add_grammar", "L-system in a Text Block"
    __annotations__ = {"text": bpy.props.StringProperty(name="Text")}
    needs_plant = False

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop_search(self, "text", bpy.data, "texts")

    def act(self) -> None:
        _add_at_cursor(api.add_grammar(_block(bpy.data.texts, self.text), wait=False))


class Scatter(_Dialog):
    """Scatter the species above on the selected mesh; add others to the mix afterwards"""

    bl_idname, bl_label = "florigen.scatter", "Scatter on Mesh"
    __annotations__ = {
        "count": bpy.props.IntProperty(name="Count", default=100, min=1, soft_max=20_000),
        "density": bpy.props.StringProperty(name="Density", description="A vertex group"),
    }

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return context.mode == "OBJECT" and bool(context.object) and context.object.type == "MESH"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.window_manager, "florigen_species")
        self.layout.prop(self, "count")
        self.layout.prop_search(self, "density", context.object, "vertex_groups")

    def act(self) -> None:
        mix = [{"species": bpy.context.window_manager.florigen_species, "count": self.count}]
        root = surroundings.scatter(bpy.context.object, mix, density=self.density, wait=False)
        variations.choose_unused_seed(root)
        select_only(root)


def _keep_away_from(other: bpy.types.Object) -> None:
    """Adds a rule to the kind of plant that the panel shows."""
    recipe = active_recipe()
    rules = item_of(recipe, "plant.near")
    rule = {"points" if other.type in CURVE_TYPES else "file": other, "least": 0.5, "fade": 0.5}
    key = f"plant.{item_of(recipe, 'plant').shown_entry(recipe) + 1}.near"
    api.edit_plant(the_plant(), {key: [*rules.value(recipe), rule]}, wait=False)


class UseObject(_Dialog):
    """Choose an object of the scene. After it changes or moves, press Regenerate"""

    bl_idname, bl_label = "florigen.use_object", "Choose Object"
    __annotations__ = {
        "role": bpy.props.StringProperty(options={"HIDDEN"}),
        "other": bpy.props.StringProperty(name="Object"),
        "density": bpy.props.StringProperty(name="Density", description="A vertex group"),
    }

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> Any:
        recipe = active_recipe()
        known = [each for each in context.selected_objects if each != the_plant()]
        known += filter(None, [recipe.links.get(recipe.at(("terrain", "file")))])
        self.other, self.density = known[0].name if known else "", recipe.density
        return context.window_manager.invoke_props_dialog(self, title=self.role.title())

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop_search(self, "other", context.scene, "objects")
        if self.role in ("terrain", "mask") and self.other in bpy.data.objects:
            self.layout.prop_search(self, "density", bpy.data.objects[self.other], "vertex_groups")

    def act(self) -> None:
        other = _block(bpy.data.objects, self.other)
        if self.role == "terrain":
            surroundings.set_terrain(the_plant(), other, density=self.density, wait=False)
        elif self.role == "collider":
            surroundings.add_collider(the_plant(), other, wait=False)
        elif self.role == "pusher":
            surroundings.add_pusher(the_plant(), other)
            live.push_undo("Add Pusher")
        elif self.role == "near":
            _keep_away_from(other)
        elif self.role == "mask":
            surroundings.set_mask(the_plant(), other, self.density, wait=False)
        elif self.role in ("lead", "avoid"):
            surroundings.add_guide(the_plant(), other, self.role, wait=False)
        elif self.role == "crown":
            surroundings.set_crown(the_plant(), other, wait=False)
        else:
            surroundings.add_obstacle(the_plant(), other, wait=False)


class Regenerate(Action):
    """Grow it again, with the objects, text blocks and files that it uses as they are now"""

    bl_idname, bl_label = "florigen.regenerate", "Regenerate"

    def act(self) -> None:
        api.regenerate(the_plant(), wait=False)


class Cancel(bpy.types.Operator):
    """Stop growing, and forget the edits that have not grown (Esc)"""

    bl_idname, bl_label = "florigen.cancel", "Cancel"

    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        return live.is_busy()

    def execute(self, _: bpy.types.Context) -> set[str]:
        growing = [each for each in all_plants() if live.progress_of(each)]
        live.cancel()
        # A plant that was still being added has no earlier state to go back to.
        for root in (each for each in growing if not parts_of(each) and each.mode == "OBJECT"):
            remove_plant(root)
        live.push_undo("Cancel Growing")
        live.redraw()
        return {"FINISHED"}


class DismissError(Action):
    """Go back to the settings that last grew"""

    bl_idname, bl_label = "florigen.dismiss_error", "Dismiss"
    needs_plant = False

    def act(self) -> None:
        if (root := active_plant()) and live.error_of(root):
            live.cancel(root)


class AcceptLosses(Action):
    """Make the edit, and let go of what is named above"""

    bl_idname, bl_label = "florigen.accept_losses", "Go Ahead"

    def act(self) -> None:
        live.consent(the_plant())


class SavePreset(_Dialog):
    """Save the settings as a file in your library, where the command line finds it too"""

    bl_idname, bl_label = "florigen.save_preset", "Save Preset"
    __annotations__ = {
        "name": bpy.props.StringProperty(name="Name", default="my plant"),
        "overwrite": bpy.props.BoolProperty(name="Overwrite", options={"SKIP_SAVE"}),
    }

    def act(self) -> None:
        path = library.save_preset(the_plant(), self.name, overwrite=self.overwrite)
        thumbnails.refresh()
        self.report({"INFO"}, f"Saved {path}")


class LoadPreset(Action):
    """Replace the selected plant's settings with those of the species above"""

    bl_idname, bl_label = "florigen.load_preset", "Apply to Selected"

    def act(self) -> None:
        library.load_preset(the_plant(), bpy.context.window_manager.florigen_species, wait=False)


class RefreshLibrary(Action):
    """Look for new files in your library"""

    bl_idname, bl_label = "florigen.refresh_library", "Refresh Library"
    needs_plant = False

    def act(self) -> None:
        thumbnails.refresh()


class AddVariations(Action):
    """Grow the next four seeds in a row, to choose from"""

    bl_idname, bl_label = "florigen.add_variations", "Variations"

    def act(self) -> None:
        variations.add_variations(variations.original_of(the_plant()) or the_plant(), wait=False)


class KeepVariation(Action):
    """Give this seed to the plant, and remove the row"""

    bl_idname, bl_label = "florigen.keep_variation", "Keep This Seed"
    __annotations__ = {"variation": bpy.props.StringProperty(options={"HIDDEN"})}

    def act(self) -> None:
        select_only(variations.keep_variation(_block(bpy.data.objects, self.variation), wait=False))


class RemoveVariations(Action):
    """Remove the row, and keep the plant as it is"""

    bl_idname, bl_label, bl_options = "florigen.remove_variations", "Remove Variations", {"UNDO"}

    def act(self) -> None:
        root = variations.original_of(the_plant()) or the_plant()
        variations.remove_plants(variations.removable_variations(root))
        select_only(root)


class FitTimeline(Action):
    """Set the scene's frame range to the length of the plant's animation"""

    bl_idname, bl_label, bl_options = "florigen.fit_timeline", "Fit Timeline", {"UNDO"}

    def act(self) -> None:
        scene = bpy.context.scene
        scene.frame_start, scene.frame_end = frame_range_of(the_plant())


class ToggleOutlines(Action):
    """Show or hide this viewport's outlines. One round every twig hides the foliage"""

    bl_idname, bl_label = "florigen.toggle_outlines", "Outlines"
    needs_plant = False

    def act(self) -> None:
        space = bpy.context.space_data
        if space is None or space.type != "VIEW_3D":
            raise InputError("outlines belong to a 3D viewport; use this in one")
        are_on = not space.overlay.show_outline_selected
        space.overlay.show_outline_selected = space.shading.show_object_outline = are_on


class MakeReal(Action):
    """Turn this frame of the plant into plain meshes, to join or convert. Its settings are lost"""

    bl_idname, bl_label, bl_options = "florigen.make_real", "Make Real", {"UNDO"}

    def act(self) -> None:
        realize.make_real(the_plant())


class DeletePlant(Action):
    """Delete the plant, with its petals and its variations"""

    bl_idname, bl_label, bl_options = "florigen.delete_plant", "Delete Plant", {"UNDO"}

    def act(self) -> None:
        api.delete_plant(the_plant())
