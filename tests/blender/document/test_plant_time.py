"""One clock: all of a plant's motion reads `florigen_time`."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.compatibility import curves_of
from florigen.document import handlers
from looking import distances, duplicate, key_time, orphans, petals_of, points_at, select_only

SHOTS = {
    "bloom and fall": ("tulip", {"animate": "bloom fall", "wind": 1}),
    "a crowd's fall": ("cherry", {"animate": "fall", "age": 9, "settings": {"fall.litter": 0}}),
    "seasons": ("maple", {"animate": "seasons", "age": 5, "settings": {"season.litter": 0}}),
    "growth": ("maple", {"animate": "growth", "age": 5}),
}


def add(shot, **more):
    name, options = SHOTS[shot]
    return florigen.add_plant(name, quality="draft", frames=97, **options | more)


def assert_same(some, others):
    assert len(some) == len(others)
    assert distances(some, others).max() < 1e-4


def reopen_without_the_add_on(tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    handlers.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))


@pytest.mark.parametrize("shot", SHOTS)
def test_keys_on_the_clock_reverse_and_hold_the_shot_with_no_add_on(tmp_path, shot):
    name = add(shot).name
    reopen_without_the_add_on(tmp_path)
    root = bpy.data.objects[name]
    early, late = points_at(root, 25), points_at(root, 73)
    assert root["florigen_time"] == pytest.approx(3)
    assert len(early) != len(late) or distances(late, early).max() > 0.01
    key_time(root, {201: 4, 297: 0, 400: 0, 401: 1})
    root.update_tag()
    assert_same(points_at(root, 225), late)
    assert_same(points_at(root, 273), early)
    assert_same(points_at(root, 900), early)


@pytest.mark.parametrize("shot", ["bloom and fall", "growth"])
def test_the_keys_survive_regeneration_and_another_rate(scene, shot):
    root = add(shot)
    key_time(root, {1: 3})
    florigen.edit_plant(root, {"seed": 2})
    assert_same(points_at(root, 5), points_at(add(shot, seed=2), 73))
    held = points_at(root, 5)
    scene.render.fps = 60
    assert_same(points_at(root, 50), held)
    assert orphans() == []


def test_the_clock_follows_a_shot_that_starts_late_at_another_rate(scene):
    scene.frame_start, scene.frame_end, scene.render.fps = 1001, 1120, 30
    for root in (add("growth"), florigen.add_plant("tulip", animate="wind", wind=3)):
        scene.frame_set(1061)
        assert root["florigen_time"] == pytest.approx(2)


def test_wind_keeps_real_time_until_it_is_linked():
    root = florigen.add_plant("maple", age=4, quality="draft", animate="wind", wind=8)
    early, late = points_at(root, 25), points_at(root, 60)
    key_time(root, {1: 1})
    assert_same(points_at(root, 60), late)
    assert root["florigen_time"] == 1
    root["florigen_time_moves_wind"] = True
    root.update_tag()
    assert_same(points_at(root, 60), early)


def test_moving_a_petals_own_keys_still_retimes_it():
    root = add("bloom and fall")
    petal = petals_of(root)[0]
    bpy.context.scene.frame_set(90)
    place = petal.location.copy()
    for curve in curves_of(petal.animation_data.action):
        for point in curve.keyframe_points:
            point.co.x += 100
    bpy.context.scene.frame_set(90)
    assert (petal.location - place).length > 0.01
    key_time(root, {1: 189 / 24})
    bpy.context.scene.frame_set(2)
    assert (petal.location - place).length < 1e-5


@pytest.mark.parametrize("shot", ["bloom and fall", "seasons", "growth"])
def test_a_duplicate_shares_its_parts_until_it_is_timed_by_itself(shot):
    root = add(shot)
    early, late = points_at(root, 25), points_at(root, 60)
    select_only(root, *root.children)
    twin = duplicate(root)
    assert_same(points_at(twin, 60), late)
    assert twin["florigen_parts"] == root["florigen_parts"]
    key_time(twin, {1: 1})
    assert_same(points_at(twin, 60), early)
    assert_same(points_at(root, 60), late)


def test_a_duplicate_goes_on_when_its_original_is_deleted():
    root = add("growth")
    late, twin = points_at(root, 60), duplicate(root)
    bpy.data.objects.remove(root)
    points_at(twin, 2)
    assert_same(points_at(twin, 60), late)


def test_a_herb_dries_by_its_clock(tmp_path, scene):
    root = florigen.add_plant("fennel", age=4, quality="draft", animate="seasons", frames=97)
    materials = [each.material for each in root.material_slots]
    trees = [each.node_tree.nodes["Maps"].node_tree for each in materials]
    (ramp,) = (node for tree in trees for node in tree.nodes if node.label == "dryness")
    dryness = np.array([ramp.color_ramp.evaluate(share)[1] for share in (0.5, 0.9)])
    assert dryness == pytest.approx([0, 1], abs=0.05)
    (source,) = (each.from_node for each in ramp.inputs[0].links[0].from_node.inputs[0].links)
    assert (source.attribute_type, source.attribute_name) == ("INSTANCER", "florigen_time")
