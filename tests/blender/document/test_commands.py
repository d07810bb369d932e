"""Blender's everyday commands on a plant."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.ui.panels import advice_for
from looking import (
    all_data,
    duplicate,
    finish_growing,
    orphans,
    petals_of,
    points_at,
    rendered_triangles,
    select_only,
    shown_copies,
    shown_points,
    shown_triangles,
)
from running import BUSH

pytestmark = pytest.mark.filterwarnings("error::florigen.LossWarning")
SHOTS = {
    "still": (BUSH, {"age": 5}),
    "wind": (BUSH, {"age": 5, "animate": "wind", "wind": 8, "frames": 40}),
    "growth": (BUSH, {"age": 4, "animate": "growth wind", "wind": 4, "frames": 40}),
    "bloom": ("tulip", {"animate": "bloom", "frames": 40, "quality": "draft"}),
    "fall": ("tulip", {"animate": "fall", "frames": 40, "quality": "draft", "wind": 1}),
}
TULIP = {"animate": "bloom", "frames": 10, "quality": "draft"}


def apply_all():
    bpy.ops.object.transform_apply()


def apply_scale():
    bpy.ops.object.transform_apply(location=False, rotation=False, scale=True)


def set_origin():
    bpy.context.scene.cursor.location = (-1, 2, 3)
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")


def placed(shot, scale=(2, 2, 2)):
    plant, options = SHOTS[shot]
    root = florigen.add_plant(plant, **options)
    root.location, root.rotation_euler, root.scale = (3, -2, 1), (0.1, 0, 1), scale
    select_only(root)
    # Its petals now meet the wind from another side.
    bpy.context.view_layer.update()
    finish_growing()
    return root


def assert_nothing_moves(root, command):
    def look():
        return np.concatenate([np.sort(points_at(root, frame), axis=0) for frame in (35, 1, 20)])

    before = look()
    command()
    assert np.abs(look() - before).max() < 1e-3
    florigen.edit_plant(root, {"leaf.underside": 0.75})
    assert np.abs(look() - before).max() < 1e-3


@pytest.mark.parametrize(
    "command", [apply_all, pytest.param(apply_scale, marks=pytest.mark.slow), set_origin]
)
@pytest.mark.parametrize("shot", SHOTS)
def test_applying_a_transform_moves_nothing_then_or_at_the_next_edit(shot, command):
    assert_nothing_moves(placed(shot), command)


@pytest.mark.parametrize("shot", ["wind", "fall"])
@pytest.mark.parametrize("scale", [(1, 2, 0.5), (-1, 1, 1)])
def test_a_stretched_or_mirrored_plant_stays_so(shot, scale):
    assert_nothing_moves(placed(shot, scale), apply_all)


@pytest.mark.parametrize("shot", ["bloom", "fall"])
def test_applying_to_the_petals_too_moves_nothing(shot):
    root = placed(shot)
    select_only(root, *root.children)
    assert_nothing_moves(root, apply_all)


@pytest.mark.parametrize("scale", [(2, 2, 2), (-1, 1, 1)])
def test_the_next_edit_has_the_normals_that_applying_gave(scale):
    if min(scale) < 0 and bpy.app.version < (5, 0):
        pytest.skip("this Blender turns a mirrored mesh inside out")

    def normals():
        mesh = root.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        return np.array([each.normal for each in mesh.polygons]), np.array(
            [each.vector for each in mesh.corner_normals]
        )

    root = placed("still", scale)
    apply_all()
    faces, corners = normals()
    florigen.regenerate(root)
    assert np.median((normals()[0] * faces).sum(axis=1)) > 0.999
    assert np.median((normals()[1] * corners).sum(axis=1)) > 0.999


def test_a_duplicate_is_transformed_alone_and_an_obstacle_still_acts_where_it_is():
    first = florigen.add_plant(BUSH)
    bpy.ops.mesh.primitive_cube_add(size=4, location=(2.3, 0, 2))
    florigen.add_obstacle(first, bpy.context.object)
    select_only(first)
    points, second = shown_points(first), duplicate(first)
    set_origin()
    florigen.regenerate(second)
    assert np.array_equal(shown_points(first), points)
    assert np.allclose(shown_points(second), points, atol=1e-4)


def test_the_stand_in_follows_an_applied_scale():
    root = placed("still")
    points = shown_points(root)
    florigen.set_stand_in(root)
    apply_all()
    graph = bpy.context.evaluated_depsgraph_get()
    (cloud,) = (
        np.array([point.co for point in each.object.data.points])
        for each in graph.object_instances
        if each.object.type == "POINTCLOUD"
    )
    assert cloud.max(axis=0) == pytest.approx(points.max(axis=0), abs=0.1)


def convert(root):
    bpy.ops.object.convert(target="MESH")


def apply_modifier(root):
    bpy.ops.object.modifier_apply(modifier="Florigen parts")


@pytest.mark.parametrize("command", [convert, apply_modifier])
def test_after_converting_the_panel_leads_to_make_real_which_has_the_foliage(add_on, command):
    root = placed("still")
    apply_all()
    triangles, top = shown_triangles(), shown_points(root).max(axis=0)
    assert advice_for(root) == ""
    command(root)
    assert shown_triangles() < triangles
    assert "Make Real" in advice_for(root)
    assert bpy.ops.florigen.make_real() == {"FINISHED"}
    assert (len(root.data.polygons), advice_for(root)) == (triangles, "")
    assert shown_points(root).max(axis=0) == pytest.approx(top, abs=1e-4)


@pytest.mark.parametrize("is_real", [False, True])
def test_joining_keeps_the_foliage_of_a_real_plant_and_else_the_panel_says_so(is_real):
    root = florigen.add_plant(BUSH, age=5)
    bpy.ops.mesh.primitive_cube_add()
    pot, triangles = bpy.context.object, shown_triangles()
    if is_real:
        florigen.make_real(root)
    select_only(pot, root)
    bpy.ops.object.join()
    assert (shown_triangles() == triangles, "Make Real" in advice_for(pot)) == (
        is_real,
        not is_real,
    )


def test_a_plant_keeps_its_foliage_when_something_is_joined_to_it():
    root = florigen.add_plant(BUSH, age=5)
    bpy.ops.mesh.primitive_cube_add()
    triangles = shown_triangles()
    select_only(root, bpy.context.object)
    bpy.ops.object.join()
    assert (shown_triangles(), advice_for(root)) == (triangles, "")


def test_petals_are_hidden_with_the_plant(scene):
    def shown_petals():
        bpy.context.view_layer.update()
        return sum(each.visible_get() for each in root.children)

    root = florigen.add_plant("tulip", **TULIP)
    every = len(root.children)
    for hide in (root.hide_set, lambda is_on: setattr(root, "hide_viewport", is_on)):
        hide(True)
        assert shown_petals() == 0
        florigen.regenerate(root)
        assert shown_petals() == 0
        hide(False)
        assert shown_petals() == every
    assert len(rendered_triangles()) == every + 1
    root.keyframe_insert("hide_render", frame=1)
    root.hide_render = True
    root.keyframe_insert("hide_render", frame=5)
    scene.frame_set(5)
    assert not rendered_triangles()


def test_petals_follow_the_plant_into_a_collection_and_out_of_the_cameras_sight(scene):
    root = florigen.add_plant("tulip", **TULIP)
    bpy.context.view_layer.update()
    scene.collection.children.link(beds := bpy.data.collections.new("beds"))
    beds.objects.link(root)
    scene.collection.objects.unlink(root)
    root.visible_camera = False
    bpy.context.view_layer.update()
    assert {(each.users_collection, each.visible_camera) for each in root.children} == {
        ((beds,), False)
    }


def test_what_is_parented_to_a_plant_is_rendered():
    root = florigen.add_plant(BUSH, age=5)
    bpy.ops.mesh.primitive_cube_add()
    bpy.context.object.parent = root
    assert rendered_triangles()["Cube"] == 12


def test_the_panel_deletes_a_plant_whole_and_leaves_what_hung_on_it(add_on):
    bpy.ops.mesh.primitive_cube_add()
    bee, before = bpy.context.object, all_data()
    root = florigen.add_plant("tulip", **TULIP)
    florigen.add_variations(root, 1)
    root.location.x, bee.parent = 5, petals_of(root)[0]
    bpy.context.view_layer.update()
    place = np.array(bee.matrix_world)
    select_only(petals_of(root)[1])
    assert bpy.ops.florigen.delete_plant() == {"FINISHED"}
    bpy.context.view_layer.update()
    assert (all_data(), orphans()) == (before, [])
    assert np.allclose(bee.matrix_world, place, atol=1e-5)


def test_plants_from_the_menu_are_not_twins(add_on):
    roots = []
    for _ in range(3):
        bpy.ops.florigen.add_plant(plant=str(BUSH))
        roots.append(bpy.context.object)
    finish_growing()
    assert [florigen.settings_of(each)["seed"] for each in roots] == [1, 2, 3]
    assert len({shown_points(each).tobytes() for each in roots}) == 3


def test_our_modifiers_are_known_by_their_nodes_and_not_by_their_names():
    root = florigen.add_plant(BUSH, age=5, animate="wind", wind=3, frames=8)
    copies = len(list(shown_copies(root)))
    for number, modifier in enumerate(root.modifiers):
        modifier.name = f"mine {number}"
    root.modifiers.new("Florigen weld", "TRIANGULATE")
    root.modifiers.new("Florigen extras", "NODES")
    root.modifiers.move(3, 0)
    names = root.modifiers.keys()
    florigen.regenerate(root)
    assert (root.modifiers.keys(), len(list(shown_copies(root)))) == (names, copies)
    florigen.set_stand_in(root)
    florigen.make_real(root)
    assert root.modifiers.keys() == ["Florigen weld", "Florigen extras"]
