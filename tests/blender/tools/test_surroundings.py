"""Scene objects as obstacles, crowns and ground; stand-ins; and plants made real."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.compatibility import HAS_FREE_NORMALS
from florigen.nodes.geometry import GeometryGraph
from florigen.nodes.modifiers import add_modifier
from looking import all_data, attribute, orphans, petals_of, select_only, shown_copies, shown_points
from PIL import Image
from running import BUSH

SAPLINGS = {"species": BUSH, "age": 2, "count": 40, "variants": 1}
WHOLE = {"instances": 0, "quality": "draft"}


def feet_of(root):
    return np.array([matrix[:3, 3] for _, matrix in shown_copies(root)])


@pytest.fixture
def ground():
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=10, y_subdivisions=10, location=(30, 0, 2))
    bpy.context.object.scale = (10, 5, 1)
    return bpy.context.object


def test_a_plant_keeps_out_of_an_obstacle_wherever_both_stand():
    root = florigen.add_plant(BUSH)
    root.location, root.rotation_euler.z = (10, 20, 1), 1
    bpy.ops.mesh.primitive_cube_add(size=4, location=(12.3, 20, 3))
    wall = bpy.context.object

    def share_beyond(side):
        return np.mean(side * (shown_points(root)[:, 0] - 10) > 0.45)

    assert min(share_beyond(1), share_beyond(-1)) > 0.02
    florigen.add_obstacle(root, wall)
    assert share_beyond(1) < 0.005 < share_beyond(-1)
    wall.name, wall.location.x = "renamed", 7.7
    florigen.regenerate(root)
    assert share_beyond(-1) < 0.005 < share_beyond(1)
    bpy.data.objects.remove(wall)
    with pytest.raises(florigen.InputError, match="is gone"):
        florigen.regenerate(root)


def test_a_crown_keeps_to_a_mesh_and_an_open_one_is_refused():
    root = florigen.add_plant(BUSH, age=12)
    free = shown_points(root)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 1.5))
    bpy.context.object.scale = (0.5, 4, 3)
    florigen.set_crown(root, bpy.context.object)
    width, depth, _ = np.ptp(shown_points(root), axis=0)
    assert width < 0.7 * depth
    assert width < 0.7 * np.ptp(free[:, 0])
    bpy.ops.mesh.primitive_plane_add(location=(0, 0, 2))
    with pytest.raises(florigen.InputError, match="encloses nothing"):
        florigen.set_crown(root, bpy.context.object)
    florigen.set_crown(root, None)
    assert np.array_equal(shown_points(root), free)


def test_a_scatter_stands_on_its_ground_where_the_group_allows(ground):
    east = [vertex.index for vertex in ground.data.vertices if vertex.co.x > 0.1]
    ground.vertex_groups.new(name="east").add(east, 1, "REPLACE")
    mix = [{"species": BUSH, "count": 60, "spacing": 1, "age": 3}, "tulip"]
    root = florigen.scatter(ground, mix, settings={"instances": 0, "quality": "draft"})
    feet = feet_of(root)
    assert len(feet) == 160
    assert np.abs(feet - (30, 0, 2)).max(axis=0) == pytest.approx((10, 5, 0), abs=0.5)
    assert {round(np.linalg.det(matrix), 0) for _, matrix in shown_copies(root)} <= {1, 2}
    florigen.set_terrain(root, ground, density="east")
    assert 50 < len(feet_of(root)) < 95
    assert feet_of(root)[:, 0].min() > 30
    ground.location.z += 1
    assert feet_of(root)[:, 2] == pytest.approx(3)


@pytest.mark.parametrize(
    ("mix", "density", "message"),
    [(["tulp"], "", "did you mean tulip"), (["tulip"], "wet", 'no vertex group "wet"')],
)
def test_a_bad_scatter_changes_nothing(ground, mix, density, message):
    before = all_data()
    with pytest.raises(florigen.InputError, match=message):
        florigen.scatter(ground, mix, density=density)
    assert all_data() == before


def delete(other):
    select_only(other)
    bpy.ops.object.delete()


def test_a_deleted_obstacle_or_crown_acts_no_more_and_leaves_the_file():
    root = florigen.add_plant(BUSH, age=6)
    free = shown_points(root)
    for use, size in ((florigen.add_obstacle, 0.5), (florigen.set_crown, 1.2)):
        bpy.ops.mesh.primitive_cube_add(size=size, location=(0, 0, 1))
        use(root, cube := bpy.context.object)
        assert len(shown_points(root)) != len(free)
        delete(cube)
        florigen.edit_plant(root, {"leaf.underside": 0.75})
        assert np.array_equal(shown_points(root), free)
        assert cube.users == 0


def test_a_deleted_ground_is_named(ground):
    root = florigen.scatter(ground, [SAPLINGS])
    delete(ground)
    with pytest.raises(florigen.InputError, match="Grid, which this plant uses, is gone"):
        florigen.regenerate(root)


def lift_in_render(ground, way):
    """By 1.5 m."""
    if way == "nodes":
        graph = GeometryGraph("lift")
        lift = graph.math("MULTIPLY_ADD", graph.value("GeometryNodeIsViewport"), -1.5, 1.5)
        moved = {
            "Geometry": graph.value("NodeGroupInput"),
            "Offset": graph.value("ShaderNodeCombineXYZ", {"Z": lift}),
        }
        add_modifier(ground, graph, graph.value("GeometryNodeSetPosition", moved))
    else:
        lift = ground.modifiers.new("lift", "DISPLACE")
        lift.strength, lift.mid_level, lift.show_viewport = 1.5, 0, False


@pytest.mark.parametrize("way", ["modifier", "nodes"])
def test_plants_stand_on_the_ground_that_is_rendered(ground, way):
    lift_in_render(ground, way)
    assert feet_of(florigen.scatter(ground, [SAPLINGS], settings=WHOLE))[:, 2] == pytest.approx(3.5)


def test_a_ground_is_read_at_its_render_levels():
    bpy.ops.mesh.primitive_cube_add(size=10)
    finer = bpy.context.object.modifiers.new("finer", "SUBSURF")
    finer.levels, finer.render_levels = 0, 3
    feet = feet_of(florigen.scatter(bpy.context.object, [SAPLINGS], settings=WHOLE))
    # Subdivided, a cube is nearly a sphere of 0.85 times its width.
    assert np.linalg.norm(feet, axis=1) == pytest.approx(4.25, abs=0.15)


def test_an_obstacle_may_be_hidden_or_a_collection_instance(scene):
    bpy.ops.mesh.primitive_cube_add(size=4, location=(2.3, 0, 2))
    wall, roots = bpy.context.object, [florigen.add_plant(BUSH, age=6) for _ in range(3)]
    florigen.add_obstacle(roots[0], wall)
    wall.hide_render = wall.hide_viewport = True
    florigen.add_obstacle(roots[1], wall)
    wall.hide_render = wall.hide_viewport = False
    bpy.data.collections.new("walls").objects.link(wall)
    bpy.ops.object.collection_instance_add(collection="walls", location=(0, 0, 0))
    florigen.add_obstacle(roots[2], bpy.context.object)
    assert len({shown_points(each).tobytes() for each in roots}) == 1


def flip(ground):
    ground.data.flip_normals()


def stand_up(ground):
    ground.rotation_euler.x = np.pi / 2


@pytest.mark.parametrize(
    ("spoil", "density", "cause"),
    [
        (flip, "", "flip its normals"),
        (stand_up, "", "slope from 0 to 45"),
        (str, "wet", "paint weights"),
    ],
)
def test_a_scatter_of_nothing_says_why(ground, spoil, density, cause):
    spoil(ground)
    ground.vertex_groups.new(name="wet")
    before = all_data()
    with pytest.raises(florigen.InputError, match=f"no plant could be placed: .*{cause}"):
        florigen.scatter(ground, [SAPLINGS], density=density)
    assert all_data() == before


def test_half_the_weight_keeps_half_the_plants_whatever_colours_the_ground_has(ground):
    ground.data.color_attributes.active_color = ground.data.color_attributes.new(
        "moss", "BYTE_COLOR", "CORNER"
    )
    ground.vertex_groups.new(name="wet").add(range(len(ground.data.vertices)), 0.5, "REPLACE")
    root = florigen.scatter(ground, [SAPLINGS | {"count": 2000}], density="wet", settings=WHOLE)
    assert len(feet_of(root)) == pytest.approx(1000, abs=70)


@pytest.mark.parametrize("is_applied", [False, True])
def test_plants_are_upright_and_of_true_size_on_a_ground_that_was_scaled_and_tilted(
    ground, is_applied
):
    root = florigen.scatter(ground, [SAPLINGS | {"scale": 1}], settings=WHOLE)
    ground.scale, ground.rotation_euler.y = (30, 5, 2), 0.2
    select_only(ground)
    if is_applied:
        bpy.ops.object.transform_apply()
    florigen.regenerate(root)
    for _, matrix in shown_copies(root):
        assert np.allclose(matrix[:3, :3].T @ matrix[:3, :3], np.eye(3), atol=1e-3)
        assert matrix[2, 2] == pytest.approx(1, abs=1e-3)
        assert matrix[2, 3] == pytest.approx(2 - np.tan(0.2) * (matrix[0, 3] - 30), abs=1e-3)
    assert np.ptp(feet_of(root)[:, 0]) > 40


@pytest.mark.parametrize(("floor", "unit"), [(None, 1), (-2, 1), (0.25, 100)])
def test_petals_land_on_the_table_or_the_floor(scene, floor, unit):
    scene.unit_settings.scale_length = 1 / unit
    bpy.ops.mesh.primitive_cube_add(size=unit, location=(0, 0, 0.725 * unit))
    bpy.context.object.scale = (1.2, 0.8, 0.05)
    if floor:
        bpy.ops.mesh.primitive_plane_add(size=60 * unit, location=(0, 0, floor * unit))
    tulip = florigen.add_plant("tulip", animate="fall", quality="draft")
    for x, wind, height in ((0, 0, 0.75), (0.55, 4, floor or 0)):
        tulip.location = np.multiply((x, 0, 0.75), unit)
        florigen.edit_plant(tulip, {"wind.speed": wind})
        scene.frame_set(tulip["florigen_frames"])
        heights = [each.matrix_world.translation.z / unit for each in petals_of(tulip)]
        assert heights == pytest.approx([height + 0.02] * 6, abs=0.035)


def test_litter_lies_on_a_hillside():
    bpy.ops.mesh.primitive_plane_add(size=60, location=(0, 0, 40), rotation=(0, 0.3, 0))
    root = florigen.add_plant(BUSH, day=330)
    root.location.z = 40
    florigen.regenerate(root)
    patches = np.array([m[:3, 3] for mesh, m in shown_copies(root) if "litter" in mesh.name])
    assert np.ptp(patches[:, 0]) > 1
    assert patches[:, 2] == pytest.approx(40 - np.tan(0.3) * patches[:, 0], abs=0.02)


def render(scene, tmp_path):
    if not scene.camera:
        bpy.ops.object.camera_add(location=(0, -5, 1.6), rotation=(np.pi / 2, 0, 0))
        scene.camera = bpy.context.object
        bpy.ops.object.light_add(type="SUN", rotation=(1, 0, 0))
    scene.render.engine, scene.render.filepath = "CYCLES", str(tmp_path / "x.png")
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.max_bounces = 8, False, 0
    bpy.ops.render.render(write_still=True)
    picture = np.asarray(Image.open(scene.render.filepath), float)[..., :3]
    assert picture.mean() > 0.5
    return picture


def test_a_stand_in_is_light_in_the_viewport_and_whole_in_a_render(scene, tmp_path):
    root = florigen.add_plant(BUSH)
    points, picture = shown_points(root), render(scene, tmp_path)
    florigen.set_stand_in(root)
    florigen.regenerate(root)
    assert list(shown_copies(root)) == []
    (cloud,) = (
        attribute(each.object.data, "position", "vector", np.float32, 3)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "POINTCLOUD"
    )
    assert len(cloud) <= 5000
    assert np.ptp(cloud, axis=0) == pytest.approx(np.ptp(points, axis=0), rel=0.1)
    assert np.array_equal(render(scene, tmp_path), picture)


@pytest.mark.parametrize("options", [{"day": 285}, {"animate": "seasons", "frames": 100}])
def test_a_plant_made_real_is_one_plain_mesh_that_looks_the_same(scene, tmp_path, options):
    root = florigen.add_plant(BUSH, settings={"leaf.variation": 1}, **options)
    scene.frame_set(78)
    picture = render(scene, tmp_path)
    florigen.set_stand_in(root)
    assert florigen.make_real(root) == [root]
    # Materials may still read the clock.
    assert (list(root.modifiers), set(root.keys()) - {"florigen_time"}, orphans()) == (
        [],
        set(),
        [],
    )
    assert len(list(shown_copies(root))) == len(bpy.data.meshes) == 1
    margin = 0.03 if HAS_FREE_NORMALS else 0.06
    assert np.abs(render(scene, tmp_path) - picture).mean() < margin * picture.mean()


def test_hair_made_real_stays_curves():
    root = florigen.add_plant("tomato", age=2)
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    coats = [
        attribute(each.object.data, "radius", "value", np.float32) * each.matrix_world.median_scale
        for each in instances
        if each.object.type == "CURVES"
    ]
    _, hair = florigen.make_real(root)
    radii = attribute(hair.data, "radius", "value", np.float32)
    assert np.allclose(np.sort(radii, axis=0), np.sort(np.concatenate(coats), axis=0), atol=1e-9)
    assert hair.data.materials[0] == bpy.data.materials["tomato hair"]


def test_a_plant_made_real_as_objects_keeps_each_twigs_colours(scene, tmp_path):
    root = florigen.add_plant(BUSH, day=285, settings={"leaf.variation": 1})
    picture = render(scene, tmp_path)
    assert len(florigen.make_real(root, most_triangles=10)) > 10
    assert np.abs(render(scene, tmp_path) - picture).mean() < 0.01 * picture.mean()


def test_a_large_scatter_made_real_is_objects_that_share_meshes(ground):
    root = florigen.scatter(ground, ["tulip"], settings={"instances": 0, "quality": "draft"})
    points = shown_points(root)
    _, *plants = florigen.make_real(root, most_triangles=1000)
    assert (len(plants), len({each.data for each in plants})) == (100, 3)
    assert np.sort(shown_points(root), axis=0) == pytest.approx(np.sort(points, axis=0), abs=1e-4)
