"""UsdPreviewSurface materials, from what core glTF says of ours."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from pxr import Gf, Sdf, Tf, Usd, UsdShade

from ...engine.plant_file import Floats, Json, Material, PlantFile, Texture
from .usd_channel import Channel

_TYPES = Sdf.ValueTypeNames
_CLAMPED = ("blade", "petal")


def child_path(parent: Usd.Prim, name: str) -> Sdf.Path:
    """An unused path under the parent, with a name that USD allows."""
    stem = name = Tf.MakeValidIdentifier(name.encode("ascii", "replace").decode())
    number = 1
    while parent.GetChild(name):
        number += 1
        name = f"{stem}_{number}"
    return parent.GetPath().AppendChild(name)


def _shader(material: UsdShade.Material, name: str, kind: str) -> UsdShade.Shader:
    prim = material.GetPrim()
    shader = UsdShade.Shader.Define(prim.GetStage(), child_path(prim, name))
    shader.CreateIdAttr(kind)
    return shader


def _primvar(material: UsdShade.Material, name: str, kind: str) -> UsdShade.Output:
    reader = _shader(material, name, f"UsdPrimvarReader_{kind}")
    reader.CreateInput("varname", _TYPES.String).Set(name)
    return reader.CreateOutput("result", _TYPES.Find(kind))


class Materials:
    """Makes each material on first use, and writes its maps into a folder beside the USD file."""

    def __init__(self, scope: Usd.Prim, plant: PlantFile, folder: Path) -> None:
        self._scope, self._plant, self._folder = scope, plant, folder
        self._made: dict[tuple[object, ...], UsdShade.Material] = {}
        self.maps: list[Path] = []

    def of_part(self, part: Json) -> UsdShade.Material:
        index = part["material"]
        if "tints" in part:
            return self._of_changing_colour(index, part["tints"])
        description = self._plant.materials[index]
        if "baseColorTexture" not in description and description.get("hasVertexColors", True):
            return self.of_vertices(index)
        tint = description.get("baseColorFactor", (1, 1, 1))[:3]
        # A preview surface cannot multiply a map by the colours of vertices.
        if (colors := part.get("colors")) is not None:
            tint = colors.mean(axis=0, dtype=float).round(2).tolist()
        material, surface = self._begin(index, *tint)
        if surface and "baseColorTexture" in description:
            self._add_maps(material, surface, description, tint)
        elif surface:
            surface.CreateInput("diffuseColor", _TYPES.Color3f).Set(Gf.Vec3f(*tint))
        return material

    def _of_changing_colour(self, index: int, tints: Floats) -> UsdShade.Material:
        """A material whose colour has a time sample at each frame where it changes."""
        scales, biases = np.hsplit(tints.astype(float).round(3), 2)
        material, surface = self._begin(index, scales.tobytes(), biases.tobytes())
        description = self._plant.materials[index]
        if surface and "baseColorTexture" in description:
            texture = self._add_maps(material, surface, description, (1, 1, 1))
            Channel(texture.GetInput("scale").GetAttr(), lambda v: Gf.Vec4f(*v, 1)).set_all(scales)
            Channel(texture.GetInput("bias").GetAttr(), lambda v: Gf.Vec4f(*v, 0)).set_all(biases)
        elif surface:
            color = surface.CreateInput("diffuseColor", _TYPES.Color3f).GetAttr()
            Channel(color, lambda v: Gf.Vec3f(*v)).set_all(scales)
        return material

    def of_vertices(self, index: int) -> UsdShade.Material:
        material, surface = self._begin(index)
        if surface:
            color = _primvar(material, "displayColor", "float3")
            surface.CreateInput("diffuseColor", _TYPES.Color3f).ConnectToSource(color)
        return material

    def of_young_bark(self, index: int) -> UsdShade.Material | None:
        """A plain material for young bark, or None if that material is not bark."""
        bark = self._plant.materials[index]
        if bark["kind"] != "bark":
            return None
        material, surface = self._begin(index, "young", prefix="young ")
        if surface:
            surface.CreateInput("diffuseColor", _TYPES.Color3f).Set(Gf.Vec3f(*bark["youngColor"]))
        return material

    def _begin(
        self, index: int, *variant: object, prefix: str = ""
    ) -> tuple[UsdShade.Material, UsdShade.Shader | None]:
        """Returns the material, and its surface shader if that is new and must be filled in."""
        if (key := (index, *variant)) in self._made:
            return self._made[key], None
        description = self._plant.materials[index]
        path = child_path(self._scope, prefix + description["name"])
        material = self._made[key] = UsdShade.Material.Define(self._scope.GetStage(), path)
        surface = _shader(material, "surface", "UsdPreviewSurface")
        roughness = description.get("roughnessFactor", 0.7)
        surface.CreateInput("roughness", _TYPES.Float).Set(roughness)
        output = surface.CreateOutput("surface", _TYPES.Token)
        material.CreateSurfaceOutput().ConnectToSource(output)
        return material, surface

    def _add_maps(
        self,
        material: UsdShade.Material,
        surface: UsdShade.Shader,
        description: Material,
        tint: Sequence[float],
    ) -> UsdShade.Shader:
        """Returns the texture of its colour."""
        place = _primvar(material, "st", "float2")
        wrap = "clamp" if description["kind"] in _CLAMPED else "repeat"
        color = description["baseColorTexture"]
        for control, kind, given, space, scale, bias in (
            ("diffuseColor", _TYPES.Color3f, color, "sRGB", tint, 0),
            ("normal", _TYPES.Normal3f, description.get("normalTexture"), "raw", (2, 2, 2), -1),
        ):
            if not given:
                continue
            texture = _shader(material, control, "UsdUVTexture")
            texture.CreateInput("file", _TYPES.Asset).Set(self._write_map(given))
            texture.CreateInput("st", _TYPES.Float2).ConnectToSource(place)
            texture.CreateInput("scale", _TYPES.Float4).Set(Gf.Vec4f(*scale, 1))
            texture.CreateInput("bias", _TYPES.Float4).Set(Gf.Vec4f(bias, bias, bias, 0))
            for name, token in (("sourceColorSpace", space), ("wrapS", wrap), ("wrapT", wrap)):
                texture.CreateInput(name, _TYPES.Token).Set(token)
            output = texture.CreateOutput("rgb", _TYPES.Float3)
            surface.CreateInput(control, kind).ConnectToSource(output)
            if given is color and "alphaMode" in description:
                alpha = texture.CreateOutput("a", _TYPES.Float)
                surface.CreateInput("opacity", _TYPES.Float).ConnectToSource(alpha)
                surface.CreateInput("opacityThreshold", _TYPES.Float).Set(0.5)
        return UsdShade.Shader(material.GetPrim().GetChild("diffuseColor"))

    def _write_map(self, texture: Texture) -> str:
        name = Tf.MakeValidIdentifier(f"{texture.name}_{texture.hash}".encode("ascii", "replace"))
        path = self._folder / f"{name[-80:]}.png"
        if path not in self.maps:
            self._folder.mkdir(exist_ok=True)
            path.write_bytes(texture.data)
            self.maps.append(path)
        return f"./{self._folder.name}/{path.name}"
