"""Packed images, so that a saved file needs nothing beside it. Each is loaded only once."""

from zlib import crc32

import bpy
import numpy as np

from ..colour import choose_colour_space
from ..engine.plant_file import Floats, Texture

_HASH_KEY = "florigen_hash"


def find_image(content: str) -> bpy.types.Image | None:
    own = (each for each in bpy.data.images if not each.library)
    return next((each for each in own if each.get(_HASH_KEY) == content), None)


def content_of(image: bpy.types.Image) -> str:
    return str(image.get(_HASH_KEY, ""))


def name_content(image: bpy.types.Image, content: str, ending: str) -> None:
    image[_HASH_KEY] = content
    # A unique path, which exporters and Unpack use for its file.
    stem = bpy.path.clean_name(image.name.split(".")[0])
    image.filepath_raw = f"//textures/{stem}_{crc32(content.encode()):08x}.{ending}"


def load_image(texture: Texture, *, is_data: bool) -> bpy.types.Image:
    if image := find_image(texture.hash):
        return image
    image = bpy.data.images.new(texture.name, 1, 1)
    name_content(image, texture.hash, "png" if texture.data.startswith(b"\x89PNG") else "exr")
    image.pack(data=texture.data, data_len=len(texture.data))
    image.source = "FILE"
    if is_data:
        image.colorspace_settings.is_data = True
    else:
        choose_colour_space(image)
    return image


def pixels_of(image: bpy.types.Image) -> Floats:
    """The stored values, by row from the bottom. Empty if the image cannot be read."""
    pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    return pixels
