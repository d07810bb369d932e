"""Objects and collections of the scene as a plant's organs."""

import bpy
import florigen
import numpy as np
import pytest
from asset_files import LEAF, TWIG, atlas_of, write_asset
from florigen.compatibility import node_tree_of
from florigen.document import live
from looking import all_data, attribute, finish_growing, orphans, points_at, shown_copies
from PIL import Image
from running import BUSH, info

FLAT = {f"leaf.{key}": 0 for key in ("fold", "arch", "twist", "wave", "asymmetry")}


def add_model(shape, name="Leaf", collection=None):
    mesh = bpy.data.meshes.new(name)
    faces = np.arange(4 * len(shape)).reshape(-1, 4).tolist()
    mesh.from_pydata([corner for _, corners in shape for corner in corners], [], faces)
    for material in ("Red", "Blue"):
        mesh.materials.append(bpy.data.materials.get(material) or bpy.data.materials.new(material))
    mesh.polygons.foreach_set("material_index", [material for material, _ in shape])
    model = bpy.data.objects.new(name, mesh)
    model.location = (4, 5, 6)
    (collection or bpy.context.collection).objects.link(model)
    return model


def area_shown(root, material):
    total = 0
    for mesh, matrix in shown_copies(root):
        names = [each.name for each in mesh.materials]
        own = sum(face.area for face in mesh.polygons if names[face.material_index] == material)
        total += own * abs(np.linalg.det(matrix[:3, :3])) ** (2 / 3)
    return total


def meshes_with(root, material):
    """Without the root's own, which has a slot for every material."""
    shown = (mesh for mesh, _ in shown_copies(root) if mesh.name != root.data.name)
    return [mesh for mesh in shown if material in mesh.materials]


@pytest.fixture
def root():
    return florigen.add_plant(BUSH, age=4, settings=FLAT)


# Of the tips of the leaves, which are 7 cm long.
def blue_area(age=4):
    return pytest.approx(info(BUSH, f"--age={age}")["leaves"] * 0.028**2, rel=0.01)


@pytest.mark.parametrize("state", ["shown", "hidden", "in no scene", "turned and mirrored"])
def test_an_object_is_the_leaf_with_its_own_materials(root, state):
    model = add_model(LEAF)
    model.hide_viewport = model.hide_render = state == "hidden"
    if state == "in no scene":
        bpy.context.collection.objects.unlink(model)
    if state == "turned and mirrored":
        model.rotation_euler.z, model.scale = np.pi / 2, (-3, 3, 3)
    florigen.edit_plant(root, {"leaf.asset": model})
    assert area_shown(root, "Blue") == blue_area()
    assert sorted(bpy.data.materials.keys()) == ["Blue", "Red", "bush bark", "bush leaf"]
    assert orphans() == []


def test_it_survives_edits_a_new_name_and_a_reopened_file(tmp_path, root):
    florigen.edit_plant(root, {"leaf.asset": (model := add_model(LEAF))})
    model.name, bpy.data.materials["Blue"].name = "Other", "Green"
    florigen.edit_plant(root, {"age": 5}, wait=False)
    finish_growing()
    assert area_shown(root, "Green") == blue_area(5)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))
    florigen.edit_plant(root := bpy.data.objects["bush"], {"age": 3})
    assert area_shown(root, "Green") == blue_area(3)
    florigen.edit_plant(root, {"leaf.asset": ""})
    assert root.material_slots.keys() == ["bush bark", "bush leaf"]
    assert {"Red", "Green"} < set(bpy.data.materials.keys())


def test_a_collection_gives_twigs_at_their_true_size_in_a_centimetre_scene(scene):
    scene.unit_settings.scale_length = 0.01
    twigs = bpy.data.collections.new("Twigs")
    # Turned, since two that are alike would share a mesh.
    for turn in (0, 0.3):
        wood, leaves = add_model(TWIG[:1], "Wood", twigs), add_model(TWIG[1:], "Leaves", twigs)
        wood.rotation_euler.z = turn
        wood.scale, leaves.parent, leaves.location = (100,) * 3, wood, (0, 0, 0)
    root = florigen.add_plant(BUSH, settings={"instancing": "leaves", "twig.scale": 1})
    florigen.edit_plant(root, {"twig.asset": twigs})
    shown = meshes_with(root, "Blue")
    assert len({each.name for each in shown}) == 2
    assert area_shown(root, "Blue") == pytest.approx(len(shown) * 160, rel=1e-3)


def test_its_modifiers_uv_map_and_colours_reach_its_material(root):
    model = add_model(LEAF)
    model.modifiers.new("Thick", "SUBSURF").subdivision_type = "SIMPLE"
    model.data.uv_layers.new(name="Unused")
    model.data.uv_layers.new(name="Scan").uv.foreach_set("vector", [0.25, 0.125] * 8)
    model.data.uv_layers["Scan"].active_render = True
    model.data.color_attributes.new("Tint", "FLOAT_COLOR", "CORNER").data.foreach_set(
        "color", [0.5, 0.25, 0, 1] * 8
    )
    model.data.color_attributes.default_color_name = "Tint"
    nodes = node_tree_of(bpy.data.materials["Blue"]).nodes
    nodes.new("ShaderNodeUVMap").uv_map = "Scan"
    nodes.new("ShaderNodeVertexColor").layer_name = "Tint"
    florigen.edit_plant(
        root, {"leaf.asset": model, "leaf.petiole_length": 0, "instancing": "leaves"}
    )
    mesh = meshes_with(root, "Blue")[0]
    assert len(mesh.polygons) == 16
    assert abs(attribute(mesh, "Scan", "vector", np.float32, 2) - (0.25, 0.125)).max() < 1e-6
    assert abs(attribute(mesh, "Tint", "color", np.float32, 4) - (0.5, 0.25, 0, 1)).max() < 1e-6


@pytest.mark.parametrize(
    ("plant", "key", "animate"),
    [
        (BUSH, "leaf", "wind"),
        (BUSH, "leaf", "growth"),
        (BUSH, "leaf", "seasons fall"),
        ("tulip", "flower", "bloom fall"),
    ],
    ids=str,
)
def test_it_moves(plant, key, animate):
    root = florigen.add_plant(
        plant, age=4 if plant == BUSH else None, animate=animate, wind=4, frames=25
    )
    florigen.edit_plant(root, {f"{key}.asset": add_model(LEAF)})
    early, late = points_at(root, 8), points_at(root, 15)
    assert early.shape != late.shape or np.abs(late - early).max() > 1e-3
    assert area_shown(root, "Blue") > 0


def test_a_twig_comes_into_leaf_and_is_bare_again():
    root = florigen.add_plant(BUSH, animate="seasons", frames=25)
    florigen.edit_plant(root, {"twig.asset": add_model(TWIG)})
    areas = []
    for frame in (1, 13, 25):
        bpy.context.scene.frame_set(frame)
        areas.append((area_shown(root, "Red"), area_shown(root, "Blue")))
    wood, leaves = np.array(areas).T
    assert wood == pytest.approx([wood[1]] * 3)
    assert leaves / wood == pytest.approx([0, 40, 0], abs=0.01)


def test_a_preset_takes_it_along_with_its_colour_map(tmp_path, root):
    model = add_model(LEAF)
    Image.new("RGB", (5, 7), "green").save(tmp_path / "scan.png")
    tree = node_tree_of(bpy.data.materials["Blue"])
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = bpy.data.images.load(str(tmp_path / "scan.png"))
    tree.links.new(texture.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
    florigen.edit_plant(root, {"leaf.asset": model})
    florigen.save_preset(root, "mine")
    bpy.ops.wm.read_factory_settings(use_empty=True)
    assert area_shown(florigen.add_plant("mine"), "mine leaf asset Blue") == blue_area()
    assert (5, 7) in [tuple(each.size) for each in bpy.data.images]


@pytest.mark.parametrize("key", ["asset", "atlas"])
def test_a_file_is_packed(tmp_path, key):
    path = tmp_path / "own"
    write_asset(path, LEAF) if key == "asset" else atlas_of(0, 90).save(path, "PNG")
    root = florigen.add_plant(BUSH, age=4, settings={f"leaf.{key}": path})
    material = "bush leaf asset Blue" if key == "asset" else "bush leaf"
    before = area_shown(root, material)
    path.unlink()
    florigen.regenerate(root)
    assert area_shown(root, material) == before > 0


def test_what_is_no_asset_is_refused_and_changes_nothing(root):
    empty = bpy.data.objects.new("Empty", None)
    bpy.context.collection.objects.link(empty)
    before = all_data()
    for asset, words in ((empty, "Empty has no faces"), (root, "bush is a plant")):
        with pytest.raises(florigen.InputError, match=words):
            florigen.edit_plant(root, {"leaf.asset": asset})
    assert all_data() == before


def test_the_panel_chooses_and_clears_one(add_on, root):
    bpy.context.view_layer.objects.active = root
    bpy.ops.florigen.use_asset(key="leaf.asset", other=add_model(LEAF).name)
    finish_growing()
    assert (live.error_of(root), area_shown(root, "Blue")) == ("", blue_area())
    bpy.ops.florigen.clear_text(key="leaf.asset")
    finish_growing()
    assert area_shown(root, "Blue") == 0
