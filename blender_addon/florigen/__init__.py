"""Florigen in Blender: runs the generator, and turns its file into Blender data."""

from .errors import FlorigenError, InputError
from .importer import add_plant, import_plant

__all__ = ["FlorigenError", "InputError", "add_plant", "import_plant"]
