"""Reads the materials and images of a .glb, and checks all that a shader will take from them."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

from ..plant_file import Json, Material, Texture
from .arrays import Arrays
from .images import check_exr, check_png
from .values import entry, integer, list_of, number, numbers, require, text

_MOST_MATERIALS = 5000
_MOST_STOPS = 32  # of a ramp in Blender
_MOST_KEYS = 100_000
_BORROWED_EXTENSIONS = ("KHR_materials_diffuse_transmission", "KHR_materials_specular")

# A function that checks a value, or a table of rules by key. A key that ends in ? is optional.
Rule = Callable[[Any, str], object] | Mapping[str, "Rule"]


def _rows(width: int, least: int, most: int, value: object, what: str) -> list[list[float]]:
    return [numbers(row, what, width) for row in list_of(value, what, least, most)]


_COLOR = partial(numbers, count=3)
_RAMP = partial(_rows, 3, 2, _MOST_STOPS)
_TEXTURE: Rule = {"index": integer}
_HEIGHTS: Rule = {"bufferView": partial(integer, least=-1), "name": text, "hash": text}
_CORE: dict[str, Rule] = {
    "name": text,
    "role": text,
    "baseColorFactor?": partial(numbers, count=4),
    "roughnessFactor?": number,
    **dict.fromkeys(("baseColorTexture?", "normalTexture?"), _TEXTURE),
}
_TRANSLUCENT = dict.fromkeys(("baseColorTexture", "diffuseTransmissionColorTexture"), _TEXTURE)
_KINDS: dict[str, dict[str, Rule]] = {
    "bark": {
        **dict.fromkeys(("matureTexture", "oldTexture", "maskTexture"), _TEXTURE),
        **dict.fromkeys(("youngColor", "mossColor", "lichenColor", "strawColor?"), _COLOR),
        **dict.fromkeys(("youngDepth", "oldRoughness", "moss", "lichen"), number),
        "trunkColor?": _COLOR,
        "heightImage": _HEIGHTS,
        "dryness?": partial(_rows, 2, 1, _MOST_KEYS),
    },
    "blade": {
        **_TRANSLUCENT,
        **dict.fromkeys(("reflectance", "transmittance"), _RAMP),
        **dict.fromkeys(("underside", "paleVeins?", "wear", "wax?", "specularFactor?"), number),
        "heightImage": _HEIGHTS,
        "wearTexture?": _TEXTURE,
        "pigments?": {
            **dict.fromkeys(("spring", "autumn", "accent", "dead"), _COLOR),
            **dict.fromkeys(("accentShare", "sunLead"), number),
        },
    },
    "petal": {
        **_TRANSLUCENT,
        **dict.fromkeys(("budColor", "witheredColor"), _COLOR),
        **dict.fromkeys(("budTint", "sheen", "diffuseTransmissionFactor"), number),
        "heightImage": _HEIGHTS,
        "outerTexture": _TEXTURE,
    },
    "flesh": {"depth": number, "ripening?": _RAMP},
    "hair": {"ior": number},
    "asset": {
        **dict.fromkeys(("source", "alphaMode?"), text),
        **dict.fromkeys(("isSolid", "hasVertexColors"), lambda value, _: value is True),
        "metallicFactor?": number,
        "metallicRoughnessTexture?": _TEXTURE,
    },
}
_NEEDS_BESIDE = {"dryness": "strawColor", "pigments": "wearTexture"}


def _checked(value: Any, what: str, rule: Rule) -> Any:
    """A table keeps only the keys that have a rule."""
    if callable(rule):
        return rule(value, what)
    require(isinstance(value, dict), f"{what} is not a table")
    return {
        key: _checked(value[key], key, inner)
        for marked, inner in rule.items()
        if (key := marked.removesuffix("?")) in value or key == marked
    }


def _flattened(given: Json) -> Material:
    extensions = given["extensions"]
    values = given | given["pbrMetallicRoughness"] | extensions.pop("FLORIGEN_role")
    kind, rules = "plain", _CORE
    if extensions:
        kinds = [each for each in _KINDS if f"FLORIGEN_materials_{each}" in extensions]
        require(len(kinds) == 1, f"the material {given['name']!s:.40} is not of one known kind")
        kind, rules = kinds[0], _CORE | _KINDS[kinds[0]]
        for name in (*_BORROWED_EXTENSIONS, f"FLORIGEN_materials_{kind}"):
            values |= extensions.get(name, {})
    material: Material = _checked(values, "a material", rules)
    for key, needed in _NEEDS_BESIDE.items():
        require(key not in material or needed in material, f"{key} needs {needed}")
    # Whether a map is in the file or was held makes no difference.
    extensions.get(f"FLORIGEN_materials_{kind}", {}).get("heightImage", {}).pop("bufferView", None)
    return material | {"kind": kind, "signature": repr(extensions)}


def _texture(
    file: Arrays, image: Json, content: object, check: Callable[[str, bytes], None]
) -> Texture:
    name, content = text(image["name"], "an image's name"), text(content, "a hash")
    if not (data := file.held and file.held.images.get(content)):
        check(name, data := file.view(image["bufferView"]))
    return Texture(name, content, data)


def read_materials(file: Arrays) -> list[Material]:
    given = list_of(file.gltf.get("materials", []), "materials", 0, _MOST_MATERIALS)
    materials = [_flattened(each) for each in given]
    images = [
        entry(file.gltf["images"], texture["source"], "an image")
        for texture in file.gltf.get("textures", [])
    ]

    @cache
    def texture_at(index: int) -> Texture:
        image = entry(images, index, "a texture")
        return _texture(file, image, image["extras"]["hash"], check_png)

    heights: dict[str, Texture] = {}  # by hash
    for material in materials:
        if file.held and material["kind"] != "asset":
            # Only exports read it, so a file of changes lacks its image.
            material.pop("normalTexture", None)
        for key in (key for key in material if key.endswith("Texture")):
            material[key] = texture_at(material[key]["index"])
        if image := material.get("heightImage"):
            if (content := image["hash"]) not in heights:
                heights[content] = _texture(file, image, content, check_exr)
            material["heightImage"] = heights[content]
    return materials
