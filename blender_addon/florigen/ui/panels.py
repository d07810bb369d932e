"""The sidebar's panels, and Add ▸ Plant."""

import textwrap

import bpy

from ..document import live
from ..document.contacts import COLLIDERS, PUSHERS, named_objects
from ..document.plant_object import FRAMES_KEY, frame_range_of, has_lost_parts, is_joined
from ..document.recipe import Recipe, check_editable, is_plant
from ..engine.plant_file import acts_of, is_scene
from ..errors import InputError
from ..nodes.clock import LINK_KEY, TIME_KEY
from ..tools.surroundings import climbs
from ..tools.variations import original_of, variations_of
from . import thumbnails
from .actions import active_plant, active_recipe, last_error, the_plant
from .asset_list import draw_assets
from .edit_list import draw_edits
from .properties import ACTS, holder_of, name_of
from .rows import Layout, draw_contents, draw_field, labelled
from .sections import item_of

# The settings at the top of the panel, with a label where the key's own name would not do.
_FIRST = {"seed": "", "age": "", "day": "", "quality": "", "wind.speed": "Wind (m/s)"}
# How the plant grows, as against how it looks.
_ADVANCED = {"automaton", "grammar", "tropism", "light", "crown", "obstacle", "contact"}
_LETTER_WIDTH = 7  # pixels, about


def _draw_message(layout: Layout, message: str, icon: str) -> Layout:
    context = bpy.context
    letters = int(context.region.width / context.preferences.system.ui_scale / _LETTER_WIDTH) - 11
    column = layout.box().column(align=True)
    for number, line in enumerate(textwrap.wrap(message, max(letters, 16))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)
    return column


def _draw_error(layout: Layout, message: str, *, needs_consent: bool = False) -> None:
    if message:
        row = _draw_message(layout, message, "ERROR").row(align=True)
        if needs_consent:
            row.operator("florigen.accept_losses")
        row.operator("florigen.dismiss_error")


def advice_for(candidate: bpy.types.Object | None) -> str:
    """What to tell the artist after one of Blender's commands that drop instances."""
    if candidate and is_joined(candidate):
        return (
            "Join took a plant's wood without its foliage. Undo, press Make Real, and join again."
        )
    if candidate and has_lost_parts(candidate):
        return "Converting dropped the foliage. Make Real gives the whole plant as a mesh."
    return ""


def _refusal(root: bpy.types.Object) -> str:
    try:
        check_editable(root)
    except InputError as error:
        return str(error)
    return ""


def _draw_sources(layout: Layout) -> None:
    layout.operator("florigen.add_file", icon="FILEBROWSER")
    layout.operator("florigen.add_grammar", icon="TEXT")
    layout.operator("florigen.import_plant", icon="IMPORT")


class PlantMenu(bpy.types.Menu):
    bl_idname, bl_label = "FLORIGEN_MT_plants", "Plant"

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for name, label, _about, icon, _number in thumbnails.items:
            picture = {"icon": icon} if isinstance(icon, str) else {"icon_value": icon}
            self.layout.operator("florigen.add_plant", text=label, **picture).plant = name
        self.layout.separator()
        for name in thumbnails.scenes:
            self.layout.operator(
                "florigen.add_plant", text=thumbnails.label_of(name), icon="SCENE_DATA"
            ).plant = f"scenes/{name}"
        self.layout.separator()
        _draw_sources(self.layout)


class SourceMenu(bpy.types.Menu):
    bl_idname, bl_label = "FLORIGEN_MT_sources", "More"

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        _draw_sources(self.layout)
        self.layout.separator()
        self.layout.operator("florigen.load_preset", icon="PRESET")
        self.layout.operator("florigen.refresh_library", icon="FILE_REFRESH")


def draw_add_menu(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.menu(PlantMenu.bl_idname, icon="STRANDS")


def draw_convert_menu(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    if active_plant():
        menu.layout.operator("florigen.make_real", text="Plant to Mesh (Make Real)", icon="STRANDS")


class _Sidebar(bpy.types.Panel):
    bl_space_type, bl_region_type, bl_category = "VIEW_3D", "UI", "Florigen"


class LibraryPanel(_Sidebar):
    bl_idname, bl_label = "FLORIGEN_PT_library", "Library"

    def draw(self, context: bpy.types.Context) -> None:
        layout, manager = self.layout, context.window_manager
        _draw_error(layout, last_error())
        if advice := advice_for(context.object):
            box = _draw_message(layout, advice, "ERROR")
            if not is_joined(context.object):
                box.operator("florigen.make_real")
        if not thumbnails.items:
            return
        layout.template_icon_view(manager, "florigen_species", show_labels=True, scale=6)
        row, name = layout.row(align=True), manager.florigen_species
        label = f"Add {layout.enum_item_name(manager, 'florigen_species', name)}"
        row.operator("florigen.add_plant", text=label, icon="ADD").plant = name
        row.operator("florigen.scatter", text="Scatter", icon="OUTLINER_OB_POINTCLOUD")
        row.menu(SourceMenu.bl_idname, text="", icon="DOWNARROW_HLT")


def _draw_state(layout: Layout, root: bpy.types.Object) -> None:
    """Always one row, so that a slider below does not move under the pointer."""
    row = layout.row(align=True)
    if progress := live.progress_of(root):
        row.progress(factor=progress[0], text=progress[1].capitalize())
        row.operator("florigen.cancel", text="", icon="X")
    else:
        row.operator("florigen.regenerate", icon="FILE_REFRESH")
    is_on = bpy.context.space_data.overlay.show_outline_selected
    row.operator("florigen.toggle_outlines", text="", icon="MOD_OUTLINE", depress=is_on)


def _draw_variations(layout: Layout, root: bpy.types.Object) -> None:
    if not (row_of_seeds := variations_of(original_of(root) or root)):
        return
    row = layout.row(align=True)
    row.label(text="Keep")
    for each in row_of_seeds:
        seed = str(live.recipe_of(each).values["seed"])
        row.operator(
            "florigen.keep_variation", text=seed, depress=each == root
        ).variation = each.name
    row.operator("florigen.remove_variations", text="", icon="X")


def _draw_season(layout: Layout, recipe: Recipe) -> None:
    labelled(layout, "Season").prop(holder_of(recipe), "season", text="")
    if recipe.at(["day"]):
        row = labelled(layout, "Date")
        row.prop(holder_of(recipe), "day_of_month", text="")
        row.prop(holder_of(recipe), "month", text="")


def _draw_size(layout: Layout, recipe: Recipe) -> None:
    column = layout.column(align=True)
    for item in item_of(recipe, "size").children():
        # Inside the field, since the sidebar's usual width would cut a label beside it short.
        row, label = column.row(align=True), item.title + " (m)" * ("x-unit" in item.schema)
        row.prop(holder_of(recipe), name_of(item), text=label)
        if item.value(recipe) != item.schema["default"]:
            row.operator("florigen.clear_text", text="", icon="LOOP_BACK").key = item.dotted


def _draw_animation(layout: Layout, root: bpy.types.Object, recipe: Recipe) -> None:
    grid = layout.grid_flow(row_major=True, columns=3, align=True)
    for act in ACTS:
        grid.prop_enum(holder_of(recipe), "acts", act)
    if root.get(FRAMES_KEY):
        first, last = frame_range_of(root)
        grid.operator("florigen.fit_timeline", text=f"{first} to {last}", icon="TIME")
        if TIME_KEY in root:
            row = labelled(layout, "Time (s)")
            row.prop(root, f'["{TIME_KEY}"]', text="")
            if "wind" in acts_of(recipe.values) and LINK_KEY in root:
                row.prop(root, f'["{LINK_KEY}"]', text="", icon="FORCE_WIND")


def _draw_contacts(layout: Layout, root: bpy.types.Object, key: str, label: str) -> None:
    row, role = layout.row(align=True), key.removeprefix("florigen_").removesuffix("s")
    count = len(named_objects(root, key))
    row.operator("florigen.use_object", text=f"{label} ({count})" if count else label).role = role
    if count:
        row.operator("florigen.forget_objects", text="", icon="X").key = key


def _draw_scatter_controls(layout: Layout, root: bpy.types.Object, recipe: Recipe) -> None:
    layout.operator("florigen.use_object", text="Ground and Density").role = "terrain"
    layout.operator("florigen.follow_camera", icon="CAMERA_DATA")
    _draw_contacts(layout, root, PUSHERS, "Pushed Aside By")
    row = labelled(layout, "At the Cursor")
    for name in ("remove", "move", "promote"):
        row.operator(f"florigen.{name}_copy", text=name.title())
    draw_contents(layout.box(), item_of(recipe, "plant"), recipe)


def _draw_plant_controls(layout: Layout, recipe: Recipe) -> None:
    if sum(map(is_plant, bpy.context.selected_objects)) > 1:
        layout.operator("florigen.grow_together")
    row = layout.row(align=True)
    name = "Support" if climbs(recipe) else "Obstacle"
    row.operator("florigen.use_object", text=name, icon="MESH_CUBE").role = "obstacle"
    row.operator("florigen.use_object", text="Crown Shape", icon="MESH_UVSPHERE").role = "crown"
    if climbs(recipe):
        row = layout.row(align=True)
        for role, text in (("lead", "Lead Along"), ("avoid", "Keep Off"), ("mask", "Mask")):
            row.operator("florigen.use_object", text=text).role = role


class PlantPanel(_Sidebar):
    bl_idname, bl_label = "FLORIGEN_PT_plant", "Plant"

    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        return active_plant() is not None

    def draw(self, _: bpy.types.Context) -> None:
        layout, root = self.layout, the_plant()
        if refusal := _refusal(root):
            _draw_message(layout, refusal, "INFO")
            return
        recipe = active_recipe()
        if holder_of(recipe) is None:
            return
        _draw_state(layout, root)
        _draw_error(layout, live.error_of(root), needs_consent=live.needs_consent(root))
        column = layout.column()
        for key, label in _FIRST.items():
            if key == "day" and not is_scene(recipe.values):
                _draw_season(column, recipe)
                _draw_size(column, recipe)
            elif recipe.at(key.split(".")) is not None:
                draw_field(column, item_of(recipe, key), recipe, label)
        _draw_animation(layout, root, recipe)
        if "fall" in acts_of(recipe.values):
            _draw_contacts(layout, root, COLLIDERS, "Lands On")
        if is_scene(recipe.values):
            _draw_scatter_controls(layout, root, recipe)
        else:
            _draw_plant_controls(layout, recipe)
        row = layout.row(align=True)
        row.operator("florigen.add_variations", icon="MOD_ARRAY")
        row.operator("florigen.save_preset", icon="PRESET_NEW")
        _draw_variations(layout, root)
        row = layout.row(align=True)
        row.prop(holder_of(recipe), "stand_in", toggle=True)
        row.operator("florigen.make_real")
        row.operator("florigen.delete_plant", text="", icon="TRASH")


class _Settings(_Sidebar):
    takes_scenes = False

    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        root = active_plant()
        if root is None or _refusal(root) or holder_of(active_recipe()) is None:
            return False
        return cls.takes_scenes or not is_scene(active_recipe().values)


class EditsPanel(_Settings):
    bl_idname, bl_label = "FLORIGEN_PT_edits", "Edits"

    def draw(self, _: bpy.types.Context) -> None:
        draw_edits(self.layout, the_plant(), active_recipe())


class AssetsPanel(_Settings):
    bl_idname, bl_label, bl_options = "FLORIGEN_PT_assets", "Your Own Assets", {"DEFAULT_CLOSED"}

    def draw(self, _: bpy.types.Context) -> None:
        draw_assets(self.layout, active_recipe())


class SettingsPanel(_Settings):
    bl_idname, bl_label, bl_options = "FLORIGEN_PT_settings", "Settings", {"DEFAULT_CLOSED"}
    takes_scenes = True

    def draw(self, _: bpy.types.Context) -> None:
        recipe = active_recipe()
        top = item_of(recipe, "")
        fields = {each.dotted for each in top.children() if not each.is_section}
        sections = {each.dotted for each in top.children()} - fields
        header, body = self.layout.panel("florigen.general", default_closed=True)
        header.label(text="General")
        if body:
            draw_contents(body, top, recipe, {*_FIRST, *sections})
        draw_contents(self.layout, top, recipe, {*fields, *_ADVANCED, "plant", "size", "edit"})


class AdvancedPanel(_Settings):
    bl_idname, bl_label, bl_options = "FLORIGEN_PT_advanced", "Advanced", {"DEFAULT_CLOSED"}

    def draw(self, _: bpy.types.Context) -> None:
        top = item_of(recipe := active_recipe(), "")
        draw_contents(
            self.layout, top, recipe, {each.dotted for each in top.children()} - _ADVANCED
        )
