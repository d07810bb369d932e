"""The panel of the artist's own leaves, flowers, fruit and twigs."""

from typing import Any

import bpy

from ..document.recipe import Recipe
from ..errors import InputError
from .actions import Action, active_recipe, set_value, the_plant
from .rows import Layout, draw_field
from .sections import item_of

_FIELDS = {
    "leaf.atlas": "Leaf Atlas",
    "leaf.atlas_mask": "Its Mask",
    "leaf.asset": "Leaf",
    "flower.asset": "Flower",
    "flower.fruit.asset": "Fruit",
    "twig.asset": "Twig",
}


class UseAsset(Action):
    """Use an object of yours, or each object of a collection. Its origin is where it is attached"""

    bl_idname, bl_label, bl_options = "florigen.use_asset", "Your Own Asset", {"INTERNAL"}
    __annotations__ = {
        "key": bpy.props.StringProperty(options={"HIDDEN"}),
        "other": bpy.props.StringProperty(name="Object"),
        "collection": bpy.props.StringProperty(name="Or Collection"),
    }

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> Any:
        others = (each.name for each in context.selected_objects if each != the_plant())
        self.other, self.collection = next(others, ""), ""
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop_search(self, "other", bpy.data, "objects")
        self.layout.prop_search(self, "collection", bpy.data, "collections")

    def act(self) -> None:
        asset = bpy.data.collections.get(self.collection) or bpy.data.objects.get(self.other)
        if asset is None:
            raise InputError("choose an object or a collection from the lists")
        set_value(item_of(active_recipe(), self.key), asset)


def draw_assets(layout: Layout, recipe: Recipe) -> None:
    column = layout.column()
    for key, label in _FIELDS.items():
        if key != "leaf.atlas_mask" or recipe.at(("leaf", "atlas")):
            draw_field(column, item_of(recipe, key), recipe, label)
    if recipe.at(("twig", "asset")):
        for key in ("twig.length", "twig.angle"):
            draw_field(column, item_of(recipe, key), recipe)
