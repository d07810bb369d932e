"""A climber on the objects of a scene, steered by paint and by curves."""

import bpy
import florigen
import numpy as np
import pytest
from looking import attribute, points_at, shown_points
from running import BUSH

IVY = {"age": 5, "quality": "draft"}


@pytest.fixture
def wall():
    """A sheet 4 m by 3 m at y = 20.1, far from the origin."""
    place = {"location": (10, 20.1, 1.5), "rotation": (np.pi / 2, 0, 0)}
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=40, y_subdivisions=30, **place)
    bpy.context.object.scale = (2, 1.5, 1)
    return bpy.context.object


@pytest.fixture
def ivy(wall):
    root = florigen.add_plant("ivy", **IVY)
    root.location = (10, 20, 0)
    florigen.add_obstacle(root, wall)
    return root


def in_window(root):
    x, y, z = shown_points(root).T
    assert np.mean(np.abs(y - 20.05) < 0.15) > 0.7
    return np.count_nonzero((np.abs(x - 10) < 0.35) & (np.abs(z - 1.5) < 0.35))


def test_a_painted_window_stays_clear_until_the_mask_is_taken_away(ivy, wall):
    covered = in_window(ivy)
    painted = [
        v.index for v in wall.data.vertices if max(2 * abs(v.co.x), 1.5 * abs(v.co.y)) > 0.55
    ]
    wall.vertex_groups.new(name="Ivy").add(painted, 1, "REPLACE")
    florigen.set_mask(ivy, wall, "Ivy")
    assert in_window(ivy) == 0 < covered
    florigen.set_mask(ivy, None)
    assert in_window(ivy) == covered


def test_a_curve_keeps_a_window_clear_until_it_is_deleted(ivy):
    covered = in_window(ivy)
    bpy.ops.curve.primitive_bezier_circle_add(
        radius=0.6, location=(10, 20.1, 1.5), rotation=(np.pi / 2, 0, 0)
    )
    frame = bpy.context.object
    florigen.add_guide(ivy, frame, "avoid")
    florigen.edit_plant(ivy, {"leaf.wear": 0})
    assert in_window(ivy) == 0 < covered
    bpy.ops.object.delete()
    florigen.regenerate(ivy)
    assert in_window(ivy) == covered


def test_ivy_climbs_a_tree_of_the_scene():
    tree = florigen.add_plant("pine", quality="draft")
    tree.location.x = 0.7
    root = florigen.add_plant("ivy", **IVY)
    florigen.add_obstacle(root, tree)
    x, y, z = shown_points(root).T
    assert z.max() > 2
    assert np.hypot(x - 0.7, y)[(z > 0.8) & (z < 2)].mean() < 0.5


def test_a_plant_that_does_not_climb_takes_no_guide(wall):
    with pytest.raises(florigen.InputError, match="does not climb"):
        florigen.add_guide(florigen.add_plant(BUSH, age=1), wall)


@pytest.mark.parametrize("act", ["wind", "growth"])
def test_a_support_stands_still_through_a_shot(act):
    root = florigen.add_plant("ivy", age=2, quality="draft", animate=act, wind=10, frames=12)
    for frame in (2, 11):
        points = points_at(root, frame)
        assert points.max(axis=0) == pytest.approx([3, 0.28, 2.4], abs=0.01)


def test_the_leaflets_of_a_frond_move_each_by_itself():
    root = florigen.add_plant("coconut", age=6, quality="draft", animate="wind", wind=10, frames=48)
    assert len(np.unique(attribute(root.data, "bone", "value", np.int32))) > 4000
