"""An edit of a still tree fills the meshes that it has, and gives what a new tree would be."""

import hashlib
import random

import bpy
import florigen
import numpy as np
import pytest
from florigen.engine.held_content import held_content
from florigen.engine.resident import end_idle_residents
from florigen.importer.meshes import LAYOUTS, read_array
from looking import (
    distances,
    duplicate,
    finish_growing,
    orphans,
    shown_copies,
    shown_points,
    shown_triangles,
)
from running import generate

# Old enough to have sections.
AGE = 24


def prune(limb, at=0.4):
    return {"kind": "prune", "limb": limb["id"], "at": at}


def main_limbs(root):
    return [each for each in florigen.limbs_of(root, 60) if each["order"] == 1]


def pruned_birch():
    """It has the material of a cut already."""
    root = florigen.add_plant("birch", age=AGE)
    florigen.add_edit(root, **prune(main_limbs(root)[0]))
    return root


def digest_of(mesh):
    digest = hashlib.sha1()
    for each in sorted(mesh.attributes, key=lambda each: each.name):
        # Blender finds the edges in no fixed order.
        if each.name not in (".edge_verts", ".corner_edge", "material_index"):
            layout = LAYOUTS.get(each.data_type, ("value", 2, np.int32))
            digest.update(read_array(each.data, *layout))
    slots = read_array(mesh.polygons, "material_index", 1, np.int32).ravel()
    digest.update(np.array([each.name.split(".")[0] for each in mesh.materials])[slots].tobytes())
    return digest.digest()


def shown_arrays(root):
    """Every attribute of each mesh that shows, with its place."""
    digests, shown = {}, []
    for mesh, matrix in shown_copies(root):
        if mesh.as_pointer() not in digests:
            digests[mesh.as_pointer()] = digest_of(mesh)
        shown.append((digests[mesh.as_pointer()], matrix.tobytes()))
    return shown


def test_sections_show_what_the_whole_file_does(tmp_path):
    whole = florigen.import_plant(generate(tmp_path / "x.glb", "birch", f"--age={AGE}"))
    points, triangles, own = shown_points(whole), shown_triangles(), len(whole.data.polygons)
    florigen.delete_plant(whole)
    root = florigen.add_plant("birch", age=AGE)
    assert len(root.data.polygons) < own - 40_000
    assert shown_triangles() == triangles
    assert distances(shown_points(root), points).max() < 1e-6


@pytest.mark.parametrize(
    ("seed", "unit"), [(0, 1), *(pytest.param(n, 0.01, marks=pytest.mark.slow) for n in (1, 2, 3))]
)
def test_after_any_edits_it_is_what_would_be_added_anew(scene, seed, unit):
    scene.unit_settings.scale_length = unit
    root, chance = pruned_birch(), random.Random(seed)
    limbs, parts = main_limbs(root), root["florigen_parts"]
    edits = [prune(limbs[0])]
    settings = {"age": AGE, "edit": edits}
    for _ in range(6):
        limb, size = chance.choice(limbs[1:]), chance.uniform(0.7, 1.3)
        change = chance.choice(
            [
                {"edit": [*edits, prune(limb, size / 2)]},
                {"edit": [*edits, {"kind": "bend", "limb": limb["id"], "target": [size, 2, 5]}]},
                {"size.foliage": size},
                {"size.trunk_diameter": 0.25 * size},
                {"size.height": 12 * size},
                {"leaf.length": 0.05 * size},
            ]
        )
        florigen.edit_plant(root, change)
        settings |= change
    assert root["florigen_parts"] == parts
    end_idle_residents()
    fresh = florigen.add_plant("birch", settings=settings)
    assert shown_arrays(root) == shown_arrays(fresh)
    assert orphans() == []


def test_a_bend_changes_a_few_meshes_and_makes_none():
    root = pruned_birch()
    blocks, before = {*bpy.data.user_map()}, set(held_content().meshes)
    florigen.add_edit(root, kind="bend", limb=main_limbs(root)[-1]["id"], target=[2, 2, 6])
    after = {*bpy.data.user_map()}
    assert not after - blocks
    # A part that the bend leaves unused goes, with its mesh.
    assert len(blocks - after) <= 2
    assert 0 < len(set(held_content().meshes) - before) <= 4 < len(before) / 20


def test_a_new_trunk_diameter_leaves_most_twigs():
    root = florigen.add_plant("birch", age=AGE)
    before = set(held_content().meshes)
    florigen.edit_plant(root, {"size.trunk_diameter": 0.4})
    assert len(set(held_content().meshes) - before) < len(before) / 2


def test_a_duplicate_stays_as_it_was():
    root = pruned_birch()
    copy = duplicate(root)
    shown = shown_arrays(copy)
    florigen.edit_plant(root, {"size.foliage": 0.5, "size.trunk_diameter": 0.4})
    assert shown_arrays(copy) == shown != shown_arrays(root)


def test_thin_wood_that_the_artist_has_painted_stays_in_the_mesh(tmp_path):
    root = florigen.import_plant(generate(tmp_path / "x.glb", "birch", f"--age={AGE}"))
    count = len(root.data.vertices)
    weights = np.arange(count, dtype=np.float32)
    root.data.attributes.new("moss", "FLOAT", "POINT").data.foreach_set("value", weights)
    florigen.edit_plant(root, {"leaf.gloss": 0.5})
    kept = read_array(root.data.attributes["moss"].data, "value", 1, np.float32)
    assert np.array_equal(kept.ravel(), weights)


@pytest.mark.parametrize("is_imported", [False, True])
def test_sculpting_on_an_edited_tree_stays_through_a_colour(tmp_path, is_imported):
    options = "--age=14", '--set=edit=[{kind="prune", limb="trunk", at=0.7}]'
    root = florigen.import_plant(generate(tmp_path / "x.glb", "birch", *options))
    if not is_imported:
        florigen.regenerate(root)
    root.data.vertices[0].co.x = 7
    florigen.edit_plant(root, {"leaf.gloss": 0.5})
    assert root.data.vertices[0].co.x == 7


def test_a_painted_tree_keeps_its_thin_wood_as_it_gets_older(tmp_path):
    root = florigen.add_plant("birch", age=8)
    root.data.attributes.new("moss", "FLOAT", "POINT")
    florigen.edit_plant(root, {"age": 16})
    whole = florigen.import_plant(generate(tmp_path / "x.glb", "birch", "--age=16"))
    sectioned = florigen.add_plant("birch", age=16)
    assert len(root.data.polygons) == len(whole.data.polygons) > len(sectioned.data.polygons)


def test_what_the_artist_gave_one_twig_passes_to_no_other():
    root = florigen.add_plant("birch", age=8)
    for index, twig in enumerate(root["florigen_parts"].children[0].objects):
        twig.shape_key_add() if index % 2 else twig.modifiers.new("Smooth", "SUBSURF")
    florigen.edit_plant(root, {"seed": 2})
    fresh = florigen.add_plant("birch", age=8, seed=2)
    assert np.array_equal(shown_points(root), shown_points(fresh))


def test_undo_past_an_edit_that_undo_resumed_gives_the_earlier_plant():
    root = florigen.add_plant("birch", age=6)
    before = shown_points(root)
    # Blender compares only the steps after its first.
    for message in ("first", "second"):
        bpy.ops.ed.undo_push(message=message)
    florigen.edit_plant(root, {"size.foliage": 2}, wait=False)
    bpy.ops.ed.undo_push(message="another command")
    finish_growing()
    bpy.ops.ed.undo_push(message="last")
    while florigen.settings_of(bpy.data.objects["birch"])["size"]["foliage"] == 2:
        bpy.ops.ed.undo()
        finish_growing()
    assert np.array_equal(shown_points(bpy.data.objects["birch"]), before)


def test_a_new_name_reaches_the_parts():
    root = florigen.add_plant("birch", age=8)
    florigen.edit_plant(root, {"name": "silver"})
    assert all("silver" in each.name for each in root["florigen_parts"].all_objects)


@pytest.mark.parametrize("damaged", ["text", 3])
def test_a_plant_whose_stored_growth_is_damaged_grows_again(damaged):
    root = florigen.add_plant("birch", age=6)
    wanted = shown_points(florigen.add_plant("birch", age=6, settings={"size.foliage": 2}))
    holder = root["florigen_history"]
    del holder["florigen_history"]
    holder["florigen_history"] = damaged
    end_idle_residents()
    florigen.edit_plant(root, {"size.foliage": 2})
    assert np.array_equal(shown_points(root), wanted)
    assert root["florigen_history"]["florigen_history"].startswith(b"FLORISTR")
