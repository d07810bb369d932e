"""The panel's buttons for scatters and for groups of trees."""

import bpy
import florigen
import pytest
from florigen.document import live
from florigen.document.contacts import PUSHERS, named_objects
from looking import finish_growing, orphans, select_only

ops = bpy.ops.florigen


@pytest.fixture
def root(add_on):
    bpy.ops.mesh.primitive_grid_add(size=10)
    mix = [{"species": "maple", "count": 6, "variants": 1, "age": 3}]
    root = florigen.scatter(bpy.context.object, mix, settings={"quality": "draft"})
    select_only(root)
    return root


def settings_when_grown(root):
    finish_growing()
    assert live.error_of(root) == ""
    return florigen.settings_of(root)


def test_copies_at_the_cursor_are_removed_moved_and_promoted(root):
    ops.remove_copy()
    ops.move_copy(offset=(0.1, 0), scale=2)
    assert [each["kind"] for each in settings_when_grown(root)["copy"]] == ["remove", "move"]
    ops.promote_copy()
    assert bpy.context.object.location.xy[:] == pytest.approx((0.1, 0), abs=1e-3)
    assert florigen.settings_of(bpy.context.object)["name"] == "maple"


def test_a_scatter_is_set_moving_and_gets_a_camera_a_pusher_and_a_rule(add_on, scene, root):
    bpy.ops.object.camera_add(location=(0, 0, 30))
    scene.camera = bpy.context.object
    bpy.ops.mesh.primitive_cube_add()
    select_only(root)
    add_on.florigen_scene.acts = {"wind"}
    ops.follow_camera()
    ops.use_object(role="near", other="Cube")
    ops.use_object(role="pusher", other="Cube")
    found = settings_when_grown(root)
    assert (found["animation"]["animate"], found["camera"]["detail"]) == ("wind", "view")
    assert found["plant"][0]["near"][0]["file"]
    assert [each.name for each in named_objects(root, PUSHERS)] == ["Cube"]
    ops.forget_objects(key=PUSHERS)
    assert (named_objects(root, PUSHERS), orphans()) == ([], [])


def test_the_selected_trees_grow_together(add_on):
    trees = [florigen.add_plant("maple", age=5, quality="draft") for _ in range(2)]
    trees[1].location.x = 1
    select_only(*trees)
    ops.grow_together()
    places = [settings_when_grown(each)["light"]["neighbour"][0]["position"] for each in trees]
    assert places == [[1, 0, 0], [-1, 0, 0]]
