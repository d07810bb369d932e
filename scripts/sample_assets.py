"""Models the assets of docs/assets.jpg, as an artist would hand them over.

.venv/bin/python scripts/sample_assets.py writes them to out/assets/.
"""

import os
from collections.abc import Callable
from pathlib import Path

import bpy
import numpy as np
from florigen.compatibility import node_tree_of
from florigen.engine.plant_file import Floats
from mathutils import Matrix
from PIL import Image, ImageFilter

FOLDER = Path(__file__).resolve().parents[1] / "out/assets"
CELL = 400  # pixels for each leaf of the atlas
chance = np.random.default_rng(1)


def variegated_leaf() -> Image.Image:
    """Heart-shaped and toothed, with a cream margin and a stalk."""
    y, x = np.mgrid[1.1 : -0.5 : CELL * 1j, -0.8 : 0.8 : CELL * 1j]
    x = x + chance.uniform(-0.15, 0.15) * y**2
    bearing, reach = np.abs(np.arctan2(x, y)), np.hypot(x, y)
    margin = np.interp(bearing, (0, 0.25, 0.8, 1.6, 2.4, 3.14), (1, 0.76, 0.6, 0.43, 0.27, 0.04))
    out = reach / (margin * (1 + 0.04 * (bearing * 11 % 1)))
    blots = Image.fromarray(chance.integers(0, 255, (28, 28), np.uint8)).resize((CELL, CELL))
    mottle = np.asarray(blots) / 255 - 0.5
    cream = np.clip((out + 0.45 * mottle - chance.uniform(0.7, 0.85)) * 14, 0, 1)[..., None]
    color = (1 - cream) * (52, 88, 34) * (1 + 0.3 * mottle[..., None]) + cream * (186, 184, 112)
    is_vein = (np.abs(x) < 0.008) | ((y - 0.8 * np.abs(x)) * 6 % 1 < 0.05)
    is_stalk = (np.abs(x) < 0.012) & (y < 0) & (y > -0.45)
    color[is_vein | is_stalk] = (128, 150, 80)
    pixels = np.dstack((color, 255 * ((out < 1) | is_stalk))).astype(np.uint8)
    return Image.fromarray(pixels).filter(ImageFilter.GaussianBlur(0.7))


def write_atlas() -> None:
    atlas = Image.new("RGBA", (3 * CELL, 2 * CELL))
    for place, turn in enumerate((0, 20, 180, -15, 90, 5)):
        leaf = variegated_leaf().rotate(turn, Image.Resampling.BICUBIC)
        atlas.paste(leaf, (place % 3 * CELL, place // 3 * CELL))
    atlas.save(FOLDER / "atlas.png")


def new_material(name: str, roughness: float) -> bpy.types.Material:
    material = bpy.data.materials.new(name)
    tree = node_tree_of(material)
    shader = tree.nodes["Principled BSDF"]
    shader.inputs["Roughness"].default_value = roughness
    colors = tree.nodes.new("ShaderNodeVertexColor")
    tree.links.new(colors.outputs["Color"], shader.inputs["Base Color"])
    return material


def add_sheet(
    parent: bpy.types.Object,
    place: Matrix,
    material: bpy.types.Material,
    surface: Callable[[Floats, Floats], tuple[Floats, ...]],
    colors: tuple[tuple[float, ...], tuple[float, ...]],
    size: tuple[int, int] = (9, 5),
) -> None:
    """`surface` takes a place along it from 0 to 1, and across it from -1 to 1."""
    rows, columns = size
    along, across = (each.ravel() for each in np.mgrid[0 : 1 : rows * 1j, -1 : 1 : columns * 1j])
    corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    faces = corners + np.array((0, 1, columns + 1, columns))
    mesh = bpy.data.meshes.new(material.name)
    mesh.from_pydata(np.column_stack(surface(along, across)).tolist(), [], faces.tolist())
    mesh.shade_smooth()
    mesh.materials.append(material)
    tints = np.outer(1 - along, (*colors[0], 1)) + np.outer(along, (*colors[1], 1))
    mesh.color_attributes.new("Color", "FLOAT_COLOR", "POINT").data.foreach_set(
        "color", tints.ravel()
    )
    mesh.color_attributes.default_color_name = "Color"
    part = bpy.data.objects.new(mesh.name, mesh)
    part.parent, part.matrix_basis = parent, place
    bpy.context.collection.objects.link(part)


def turned(**degrees: float) -> Matrix:
    whole = Matrix()
    for axis, angle in degrees.items():
        whole = whole @ Matrix.Rotation(np.radians(angle), 4, axis.upper())
    return whole


def spoon(
    length: float, width: float, arch: float
) -> Callable[[Floats, Floats], tuple[Floats, ...]]:
    """A petal or a leaf along +Y."""

    def surface(along: Floats, across: Floats) -> tuple[Floats, ...]:
        x = across * width / 2 * np.sin(np.pi * along**1.2) ** 0.75
        return x, length * along, arch * length * along**2 + 0.9 * x**2 / width

    return surface


def model_flower(parent: bpy.types.Object, materials: dict[str, bpy.types.Material]) -> None:
    for number in range(9):
        rise = chance.uniform(-10, 10) + (15, 35, 55)[number // 3]
        place = turned(z=120 * number + 60 * (number // 3), x=rise)
        pink = (0.55, 0.05, 0.2), (0.9, 0.8, 0.82)
        add_sheet(parent, place, materials["petal"], spoon(0.07, 0.036, 0.3), pink, (9, 7))


def model_fruit(parent: bpy.types.Object, materials: dict[str, bpy.types.Material]) -> None:
    belly = chance.uniform(0.9, 1.1)

    def pear(along: Floats, across: Floats) -> tuple[Floats, ...]:
        down = (1 - np.cos(np.pi * along)) / 2
        radius = np.sin(np.pi * along) * (0.017 + 0.023 * belly / (1 + np.exp(5 - 10 * down)))
        x, y = radius * np.cos(np.pi * across), -radius * np.sin(np.pi * across)
        return x + 0.008 * down**2, y, -0.1 * down

    colors = (0.3, 0.13, 0.03), (0.36, 0.4, 0.05)
    add_sheet(parent, Matrix(), materials["skin"], pear, colors, (20, 21))


def model_twig(parent: bpy.types.Object, materials: dict[str, bpy.types.Material]) -> None:
    def stem(along: Floats, across: Floats) -> tuple[Floats, ...]:
        radius = 0.0022 * (1.3 - along)
        return radius * np.sin(np.pi * across), 0.22 * along, radius * np.cos(np.pi * across)

    brown = (0.07, 0.035, 0.025)
    add_sheet(parent, Matrix(), materials["wood"], stem, (brown, brown), (4, 5))
    for number in range(1, 12):
        side = (-1) ** number * (65 - 4 * number) + chance.uniform(-12, 12)
        place = Matrix.Translation((0, 0.02 * number, 0))
        place = place @ turned(z=side, x=chance.uniform(-25, 20), y=chance.uniform(-25, 25))
        tone = chance.uniform(0.7, 1.4)
        copper = (
            tuple(tone * np.array((0.06, 0.03, 0.02))),
            tuple(tone * np.array((0.16, 0.025, 0.025))),
        )
        add_sheet(parent, place, materials["leaf"], spoon(0.075, 0.042, -0.25), copper, (6, 3))


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    write_atlas()
    for name, model in (("flower", model_flower), ("fruit", model_fruit), ("twig", model_twig)):
        bpy.ops.wm.read_factory_settings(use_empty=True)
        roughness = {"petal": 0.6, "skin": 0.45, "wood": 0.7, "leaf": 0.45}
        every = {key: new_material(key, value) for key, value in roughness.items()}
        for shape in range(3):
            top = bpy.data.objects.new(name, None)
            top.location.x = 0.3 * shape
            bpy.context.collection.objects.link(top)
            model(top, every)
        bpy.ops.export_scene.gltf(filepath=str(FOLDER / f"{name}.glb"))
    os._exit(0)  # Blender as a module may crash while Python shuts down
