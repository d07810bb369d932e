"""A regenerated plant keeps the materials, maps, meshes and hair that have not changed."""

from dataclasses import replace

import bpy
import florigen
import numpy as np
import pytest
from florigen.document import live
from florigen.document.drafts import draft_parts_of
from florigen.document.importing import Import
from florigen.document.plant_object import remove_plant
from florigen.document.recipe import stored_recipe
from florigen.engine.commands import generate
from looking import (
    all_data,
    duplicate,
    finish_growing,
    orphans,
    shown_copies,
    shown_points,
    work_until,
)
from running import BUSH

SHADING = (bpy.types.Material, bpy.types.Image, bpy.types.ShaderNodeTree)
# A still at this quality comes so soon that only its growth has drafts.
WITH_DRAFTS = {"quality": "preview", "animate": "wind", "wind": 2}


def identities(blocks):
    return {block.session_uid for block in blocks}


def shading():
    groups = [each for each in bpy.data.node_groups if each.type == "SHADER"]
    return identities([*bpy.data.materials, *bpy.data.images, *groups])


def prototypes(root):
    return [each.data for each in root["florigen_parts"].all_objects if each.name[0].isdigit()]


def materials_shown(root):
    return {each for data in (root.data, *prototypes(root)) for each in data.materials}


def maps_of(material):
    nodes = material.node_tree.nodes["Maps"].node_tree.nodes
    return {node.image for node in nodes if node.type == "TEX_IMAGE"}


def underside(material):
    return material.node_tree.nodes["Surface"].inputs["Underside"].default_value


def edit_until_draft(root, settings):
    """Returns the leaf's material in the draft."""
    last = draft_parts_of(root)
    florigen.edit_plant(root, settings, wait=False)
    work_until(lambda: draft_parts_of(root) != last)
    shown = {each.original for mesh, _ in shown_copies(root) for each in mesh.materials if each}
    (leaf,) = (each for each in shown if "leaf" in each.name)
    return leaf


@pytest.fixture
def updated():
    """The names of the shading data that the dependency graph has updated."""
    names = set()

    def note(_, depsgraph):
        names.update(each.id.name for each in depsgraph.updates if isinstance(each.id, SHADING))

    bpy.app.handlers.depsgraph_update_post.append(note)
    yield names
    bpy.app.handlers.depsgraph_update_post.remove(note)


@pytest.mark.parametrize("wait", [True, False])
@pytest.mark.parametrize(
    ("plant", "age"), [(BUSH, 6), pytest.param("tomato", 2, marks=pytest.mark.slow)]
)
def test_an_edit_of_the_shape_touches_no_shader_or_image(updated, plant, age, wait):
    root = florigen.add_plant(plant, age=age, quality="preview")
    points, before = shown_points(root), shading()
    updated.clear()
    for seed in (2, 3):
        florigen.edit_plant(root, {"seed": seed}, wait=wait)
        while live.tick() is not None:
            bpy.context.view_layer.update()
            assert shading() == before
    assert not np.array_equal(shown_points(root), points)
    assert (shading(), updated, orphans()) == (before, set(), [])


def test_an_edit_of_one_material_leaves_the_other_and_all_images_and_prototypes(updated):
    root = florigen.add_plant(BUSH)
    points = shown_points(root)
    before = identities([*bpy.data.images, *prototypes(root)])
    updated.clear()
    florigen.edit_plant(root, {"leaf.underside": 0.75})
    assert np.array_equal(shown_points(root), points)
    assert underside(bpy.data.materials["bush leaf"]) == 0.75
    assert identities([*bpy.data.images, *prototypes(root)]) == before
    assert "bush leaf" in updated
    assert not any("bark" in name for name in updated)


def test_a_draft_shows_a_new_setting_on_the_full_maps():
    root = florigen.add_plant(BUSH, **WITH_DRAFTS)
    images = identities(bpy.data.images)
    for value in (0.5, 0.75):
        assert underside(edit_until_draft(root, {"leaf.underside": value})) == value
        assert identities(bpy.data.images) == images
    finish_growing()
    assert identities(bpy.data.images) == images


def test_drafts_follow_a_slider_that_changes_the_maps():
    expected = florigen.add_plant(BUSH, quality="preview", settings={"leaf.veins": 4})
    hashes = {each["florigen_hash"] for each in maps_of(bpy.data.materials["bush leaf"])}
    remove_plant(expected)
    root = florigen.add_plant(BUSH, **WITH_DRAFTS)
    leaf, seen = bpy.data.materials["bush leaf"], []
    for veins in (2, 3, 4):
        seen.append(identities(maps_of(edit_until_draft(root, {"leaf.veins": veins}))))
    assert seen[0] != seen[1] != seen[2]
    finish_growing()
    assert {each["florigen_hash"] for each in maps_of(leaf)} == hashes


def test_a_map_that_was_deleted_comes_back():
    root = florigen.add_plant(BUSH)
    before = all_data()["images"]
    bpy.data.images.remove(bpy.data.images["leaf color"])
    florigen.regenerate(root)
    assert all_data()["images"] == before
    assert None not in maps_of(bpy.data.materials["bush leaf"])


def test_meshes_and_hair_outlast_a_draft():
    root = florigen.add_plant("tomato", age=2)
    before, data = identities([*prototypes(root), *bpy.data.hair_curves]), all_data()
    edit_until_draft(root, {"leaf.underside": 0.75})
    finish_growing()
    assert identities([*prototypes(root), *bpy.data.hair_curves]) == before
    assert (all_data(), orphans()) == (data, [])


@pytest.mark.parametrize("end", [florigen.delete_plant, florigen.make_real])
def test_a_draft_goes_with_the_plant(end):
    root = florigen.add_plant("tomato", age=2)
    edit_until_draft(root, {"seed": 2})
    end(root)
    assert orphans() == []
    assert len(bpy.data.meshes) + len(bpy.data.hair_curves) == len(bpy.data.objects) <= 2


def move_a_vertex(root):
    prototypes(root)[0].vertices[0].co.z += 1


def move_the_trunk(root):
    root.data.vertices[0].co.z += 1


def empty_a_mesh(root):
    prototypes(root)[0].clear_geometry()


def add_a_shape_key(root):
    owner = next(each for each in bpy.data.objects if each.data == prototypes(root)[0])
    owner.shape_key_add().data[0].co.z += 1


def change_a_slot(root):
    prototypes(root)[0].materials[0] = None


@pytest.mark.filterwarnings("ignore::florigen.LossWarning")
@pytest.mark.parametrize(
    "spoil", [move_a_vertex, move_the_trunk, empty_a_mesh, add_a_shape_key, change_a_slot]
)
def test_a_mesh_that_was_edited_is_made_again(spoil):
    root = florigen.add_plant(BUSH)
    points, materials = shown_points(root), materials_shown(root)
    spoil(root)
    florigen.regenerate(root)
    assert np.array_equal(shown_points(root), points)
    assert (materials_shown(root), orphans()) == (materials, [])


def test_reused_meshes_sway_as_new_ones_do(scene):
    expected = florigen.add_plant(BUSH, animate="wind", wind=6, frames=24)
    root = florigen.add_plant(BUSH, animate="wind", wind=3, frames=24)
    before = identities(prototypes(root))
    florigen.edit_plant(root, {"wind.speed": 6})
    scene.frame_set(9)
    assert identities(prototypes(root)) == before
    assert np.array_equal(shown_points(root), shown_points(expected))


def test_a_duplicate_shares_only_what_is_unchanged():
    first = florigen.add_plant(BUSH)
    points, materials, second = shown_points(first), materials_shown(first), duplicate(first)
    florigen.regenerate(second)
    assert prototypes(second) == prototypes(first)
    florigen.edit_plant(second, {"leaf.underside": 0.75})
    (own,) = materials_shown(second) - materials
    assert (materials_shown(first), underside(own)) == (materials, 0.75)
    assert materials_shown(second) == {own, bpy.data.materials["bush bark"]}
    remove_plant(first)
    assert np.array_equal(shown_points(second), points)
    assert orphans() == []


def test_a_duplicate_made_during_an_import_keeps_its_material():
    first = florigen.add_plant(BUSH)
    leaf = bpy.data.materials["bush leaf"]
    before = underside(leaf)
    importing = Import(generate(BUSH, ["--set=leaf.underside=0.75"]), first, stored_recipe(first))
    assert not importing.advance(0)
    second = duplicate(first)
    importing.finish()
    (own,) = materials_shown(first) - materials_shown(second)
    assert (underside(leaf), underside(own), orphans()) == (before, 0.75, [])


def test_a_failed_import_leaves_what_it_meant_to_reuse_and_to_update():
    root = florigen.add_plant(BUSH)
    leaf = bpy.data.materials["bush leaf"]
    points, before = shown_points(root), (all_data(), underside(leaf))
    file = generate(BUSH, ["--set=leaf.underside=0.75"])
    last = file.prototypes[-1]
    file.prototypes[-1] = replace(last, parts=[replace(last.parts[0], material=99)])
    with pytest.raises(IndexError):
        Import(file, root, stored_recipe(root)).finish()
    assert (all_data(), underside(leaf)) == before
    assert np.array_equal(shown_points(root), points)


def test_undo_brings_back_the_plant_and_it_can_be_edited_again():
    def edit_and_look():
        florigen.edit_plant(bpy.data.objects["bush"], {"age": 5, "leaf.underside": 0.75})
        return look()

    def look():
        points = shown_points(bpy.data.objects["bush"])
        return points.tobytes(), underside(bpy.data.materials["bush leaf"]), orphans()

    florigen.add_plant(BUSH)
    before = look()
    bpy.ops.ed.undo_push(message="before")
    after = edit_and_look()
    bpy.ops.ed.undo_push(message="after")
    bpy.ops.ed.undo()
    assert look() == before != after
    assert edit_and_look() == after
