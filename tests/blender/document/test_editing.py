"""Regenerating a plant in place, and what Blender does with plants."""

import os
import tempfile
from string import digits

import bpy
import florigen
import numpy as np
import pytest
from florigen.document import live
from florigen.engine.resident import end_idle_residents
from looking import (
    all_data,
    duplicate,
    finish_growing,
    orphans,
    shown_copies,
    shown_points,
    work_until,
)
from running import BUSH, info, refusal

KEYS = {"animate": "animation.animate", "wind": "wind.speed"}


def controls_of(name):
    return bpy.data.materials[name].node_tree.nodes["Surface"].inputs


def plain_names(data):
    """A mesh that is taken over keeps the number that it had in the earlier plant."""
    return {
        kind: sorted(name.split(".0")[0].rstrip(digits * (kind == "meshes")) for name in names)
        for kind, names in data.items()
    }


def test_regenerating_keeps_the_object_and_gives_the_new_plant(scene):
    expected = shown_points(florigen.add_plant(BUSH, seed=5, age=6))
    root = florigen.add_plant(BUSH)
    parent = bpy.data.objects.new("parent", None)
    scene.collection.objects.link(parent)
    root.name, root.parent, root.location.x, parent.location.y = "mine", parent, 3, 4
    root.modifiers.new("Theirs", "TRIANGULATE")
    florigen.edit_plant(root, {"seed": 5, "age": 6})
    assert (root.name, root.parent, root.modifiers[-1].name) == ("mine", parent, "Theirs")
    assert np.allclose(shown_points(root), expected + np.array([3, 4, 0]), atol=1e-5)


@pytest.mark.parametrize(
    ("plant", "options"),
    [
        (BUSH, {"animate": "wind", "wind": 3}),
        (BUSH, {"animate": "growth", "age": 4}),
        ("tulip", {"animate": "bloom fall", "quality": "draft"}),
        pytest.param("tomato", {"age": 2}, marks=pytest.mark.slow),
    ],
)
def test_regenerating_leaves_no_orphans_and_keeps_the_names(plant, options):
    root = florigen.add_plant(plant, **options)
    before, points, name = all_data(), shown_points(root), root.data.name
    florigen.edit_plant(root, {"seed": 9, "leaf.veins": 2, "animation.animate": ""})
    assert orphans() == []
    florigen.load_preset(root, plant)
    florigen.edit_plant(root, {KEYS.get(key, key): value for key, value in options.items()})
    assert plain_names(all_data()) == plain_names(before)
    assert root.data.name == name
    assert np.array_equal(shown_points(root), points)


def test_the_artists_material_edits_stay_and_the_rest_follows_the_settings():
    root = florigen.add_plant(BUSH)
    leaf, controls = bpy.data.materials["bush leaf"], controls_of("bush leaf")
    tree = leaf.node_tree
    controls["Roughness"].default_value = 0.125
    tint = tree.nodes.new("ShaderNodeHueSaturation")
    tree.links.new(tree.nodes["Maps"].outputs["Color"], tint.inputs["Color"])
    tree.links.new(tint.outputs[0], controls["Color"])
    florigen.edit_plant(root, {"leaf.roughness": 0.9, "leaf.underside": 0.75, "quality": "preview"})
    assert [each for each in bpy.data.materials if "leaf" in each.name] == [leaf]
    assert (controls["Roughness"].default_value, controls["Underside"].default_value) == (
        0.125,
        0.75,
    )
    assert controls["Color"].links[0].from_node == tint
    assert tint.inputs["Color"].links[0].from_node.name == "Maps"
    assert controls["Transmission"].links[0].from_node.name == "Maps"
    maps = tree.nodes["Maps"].node_tree.nodes
    assert max(max(node.image.size) for node in maps if node.type == "TEX_IMAGE") >= 256


def test_a_material_of_the_artists_own_replaces_ours_on_every_twig():
    root = florigen.add_plant(BUSH)
    own = root.material_slots["bush leaf"].material = bpy.data.materials.new("gold")
    florigen.regenerate(root)
    used = {each for mesh in bpy.data.meshes for each in mesh.materials}
    assert used == {own, bpy.data.materials["bush bark"]}
    assert orphans() == []


def test_an_edit_of_the_hair_outlasts_a_bald_draft():
    root = florigen.add_plant("tomato", age=2)
    controls_of("tomato hair")["Frost"].default_value = 0.75
    for quality in ("draft", "preview"):
        florigen.edit_plant(root, {"quality": quality})
    (used,) = {each.materials[0] for each in bpy.data.hair_curves}
    assert used.node_tree.nodes["Surface"].inputs["Frost"].default_value == 0.75


def test_a_duplicate_is_whole_and_is_edited_alone():
    first = florigen.add_plant(BUSH)
    points, underside = shown_points(first), controls_of("bush leaf")["Underside"].default_value
    second = duplicate(first)
    assert np.array_equal(shown_points(second), points)
    florigen.edit_plant(second, {"age": 4, "leaf.underside": 0.99})
    assert np.array_equal(shown_points(first), points)
    assert len(shown_points(second)) < len(points) / 2
    assert controls_of("bush leaf")["Underside"].default_value == underside
    assert orphans() == []


def test_a_duplicate_of_the_root_alone_gets_its_petals_back(add_on):
    first = florigen.add_plant("tulip", animate="bloom", quality="draft")
    points, second = shown_points(first), duplicate(first)
    bpy.context.view_layer.update()
    finish_growing()
    assert len(shown_points(second)) == len(points)


@pytest.mark.parametrize("way", ["open", "append", "link"])
def test_a_plant_comes_whole_from_another_file(tmp_path, way):
    path = str(tmp_path / "x.blend")
    points = shown_points(florigen.add_plant(BUSH, seed=4))
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if way == "open":
        bpy.ops.wm.open_mainfile(filepath=path)
    else:
        getattr(bpy.ops.wm, way)(directory=f"{path}/Object/", filename="bush")
    (root,) = (each for each in bpy.context.scene.objects if each.visible_get())
    assert np.array_equal(shown_points(root), points)
    if way == "link":
        with pytest.raises(florigen.InputError, match="is linked"):
            florigen.regenerate(root)
        return
    florigen.regenerate(root)
    assert np.array_equal(shown_points(root), points)
    assert (orphans(), list(bpy.context.scene.objects)) == ([], [root])


def test_an_imported_branch_regenerates_as_that_branch():
    root = florigen.add_plant(BUSH, branch="3,2")
    points = shown_points(root)
    florigen.regenerate(root)
    assert np.array_equal(shown_points(root), points)


def test_a_bad_edit_has_the_generators_words_and_changes_nothing():
    root = florigen.add_plant(BUSH)
    before = all_data(), florigen.settings_of(root)
    with pytest.raises(florigen.InputError) as raised:
        florigen.edit_plant(root, {"leaf.length": -1})
    assert f"florigen: {raised.value}" == refusal("info", BUSH, "--set", "leaf.length=-1")
    assert (all_data(), florigen.settings_of(root)) == before


def test_a_plant_from_a_newer_add_on_is_refused_by_its_format():
    root = florigen.add_plant(BUSH, age=1)
    root["florigen_format"] = 3
    with pytest.raises(florigen.InputError, match="format 3, which is newer"):
        florigen.regenerate(root)


def test_a_live_edit_shows_a_draft_and_then_the_real_thing():
    draft = shown_points(florigen.add_plant(BUSH, seed=3))
    final = shown_points(florigen.add_plant(BUSH, seed=3, quality="preview"))
    root = florigen.add_plant(BUSH, quality="preview")
    for seed in (2, 3):
        florigen.edit_plant(root, {"seed": seed}, wait=False)
    work_until(lambda: root.get("florigen_is_draft"))
    assert np.array_equal(shown_points(root), draft)
    finish_growing()
    assert np.array_equal(shown_points(root), final)
    assert orphans() == []


def test_the_draft_of_a_large_plant_is_one_thinned_mesh(monkeypatch):
    monkeypatch.setattr(live, "_DRAFT_TRIANGLES", 3000)
    final = shown_points(florigen.add_plant(BUSH, seed=2))
    root = florigen.add_plant(BUSH)
    florigen.edit_plant(root, {"seed": 2}, wait=False)
    work_until(lambda: root.get("florigen_is_draft"))
    (triangles,) = (len(mesh.polygons) for mesh, _ in shown_copies(root))
    assert triangles == pytest.approx(3000, rel=0.25)
    assert len(shown_points(root)) < len(final) / 2
    finish_growing()
    assert np.array_equal(shown_points(root), final)


@pytest.mark.parametrize(("key", "shows_hair"), [("hair.amount", True), ("seed", False)])
def test_a_draft_shows_hair_while_the_hair_is_edited(key, shows_hair):
    root = florigen.add_plant("tomato", age=2)
    florigen.edit_plant(root, {key: 2}, wait=False)
    work_until(lambda: root.get("florigen_is_draft"))
    shown = bpy.context.evaluated_depsgraph_get().object_instances
    assert any(each.object.type == "CURVES" for each in shown) == shows_hair


@pytest.mark.parametrize("stage", ["growing", "importing"])
def test_cancelling_leaves_the_plant_and_no_data_process_or_file(tmp_path, monkeypatch, stage):
    root = florigen.add_plant(BUSH)
    before = all_data(), florigen.settings_of(root)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(live, "_SLICE", 1e-4)
    florigen.load_preset(root, "birch", wait=False)
    work_until(lambda: stage in live.progress_of(root)[1])
    live.cancel()
    assert (all_data(), florigen.settings_of(root)) == before
    assert os.listdir(tmp_path) == []
    end_idle_residents()
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_a_plant_may_be_deleted_while_it_grows():
    root = florigen.add_plant(BUSH, wait=False)
    live.tick()
    bpy.data.objects.remove(root)
    assert live.tick() is None


def test_a_preset_is_the_same_plant_on_the_command_line(user_library):
    root = florigen.add_plant(BUSH, seed=8, age=5)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0.6, 0, 1.5))
    florigen.add_obstacle(root, bpy.context.object)
    assert florigen.save_preset(root, "Mein Busch ü").parent == user_library / "species"
    assert info("mein busch ü")["leaves"] < info(BUSH, "--seed=8", "--age=5")["leaves"]
    assert np.array_equal(shown_points(florigen.add_plant("Mein Busch ü")), shown_points(root))
    assert "Mein Busch ü" in [each.name for each in florigen.list_plants() if not each.is_shipped]
    with pytest.raises(florigen.InputError, match="already"):
        florigen.save_preset(root, "mein busch ü")


@pytest.mark.parametrize("name", ["", "../x", "a.b", "NUL", "x ", "a/b", "-x"])
def test_a_preset_takes_only_a_name_that_every_system_can_hold(user_library, name):
    with pytest.raises(florigen.InputError, match="cannot name a preset"):
        florigen.save_preset(florigen.add_plant(BUSH, age=1), name)
    assert not user_library.exists()


def test_variations_stand_in_a_row_and_one_is_kept(scene):
    root = florigen.add_plant(BUSH, seed=10)
    florigen.add_variations(root, 2)
    row = florigen.add_variations(root, 3)
    assert [florigen.settings_of(each)["seed"] for each in row] == [13, 14, 15]
    chosen = shown_points(row[1]) - row[1].location
    assert shown_points(root)[:, 0].max() < row[0].location.x < row[1].location.x
    assert florigen.keep_variation(row[1]) == root
    assert np.allclose(shown_points(root), chosen, atol=1e-5)
    assert (list(scene.objects), orphans()) == ([root], [])


def test_a_text_block_is_read_again_and_named_in_errors():
    text = bpy.data.texts.new("weed.lsys")
    text.from_string("axiom: F\nF -> F[+F]F\n")
    root = florigen.add_grammar(text, settings={"age": 2})
    height = shown_points(root)[:, 2].max()
    text.from_string("axiom: F\nF -> FF[+F]F\n")
    florigen.edit_plant(root, {"seed": 2})
    assert shown_points(root)[:, 2].max() == pytest.approx(height * 9 / 4, rel=0.1)
    text.from_string("axiom: F\nF -> F[+F\n")
    with pytest.raises(florigen.InputError, match=r"^weed\.lsys:2"):
        florigen.add_grammar(text)
