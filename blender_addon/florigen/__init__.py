"""Florigen in Blender: runs the generator, and turns its file into Blender data."""

from .api import (
    add_grammar,
    add_plant,
    delete_plant,
    edit_plant,
    import_plant,
    regenerate,
    settings_of,
)
from .document.blender_exporters import GltfExtension
from .document.scene_wind import wind_of
from .errors import FlorigenError, InputError, LossWarning
from .importer.stand_in import set_stand_in
from .tools.edits import add_edit, edits_of, limbs_of, remove_edit, set_hedge
from .tools.landscapes import follow_camera, move_copy, promote_copy, remove_copy
from .tools.library import list_plants, load_preset, save_preset
from .tools.realize import make_real
from .tools.surroundings import (
    add_collider,
    add_guide,
    add_obstacle,
    add_pusher,
    grow_together,
    scatter,
    set_crown,
    set_mask,
    set_terrain,
)
from .tools.variations import add_variations, keep_variation
from .ui import register, unregister
from .version import __version__

# Blender's glTF exporter looks for this name in each add-on.
glTF2ExportUserExtension = GltfExtension  # noqa: N816

__all__ = [
    "FlorigenError",
    "InputError",
    "LossWarning",
    "__version__",
    "add_collider",
    "add_edit",
    "add_grammar",
    "add_guide",
    "add_obstacle",
    "add_plant",
    "add_pusher",
    "add_variations",
    "delete_plant",
    "edit_plant",
    "edits_of",
    "follow_camera",
    "grow_together",
    "import_plant",
    "keep_variation",
    "limbs_of",
    "list_plants",
    "load_preset",
    "make_real",
    "move_copy",
    "promote_copy",
    "regenerate",
    "register",
    "remove_copy",
    "remove_edit",
    "save_preset",
    "scatter",
    "set_crown",
    "set_hedge",
    "set_mask",
    "set_stand_in",
    "set_terrain",
    "settings_of",
    "unregister",
    "wind_of",
]
