"""`add_plant` and `import_plant`, in real Blender."""

from dataclasses import replace

import bpy
import florigen
import numpy as np
import pytest
from florigen.compatibility import HAS_FREE_NORMALS
from florigen.document.importing import place_plant
from florigen.engine.glb import read_glb
from looking import all_data, attribute, import_with_stock_importer, shown_copies, shown_points
from running import BUSH, generate, info, read_independently, refusal


def shown_leaves(root):
    counts = {}
    total = 0
    for mesh, _ in shown_copies(root):
        if mesh.as_pointer() not in counts:
            slots = [i for i, each in enumerate(mesh.materials) if each and "leaf" in each.name]
            on_leaf = np.isin(attribute(mesh, "material_index", "value", np.int32).ravel(), slots)
            corners = attribute(mesh, ".corner_vert", "value", np.int32).reshape(-1, 3)[on_leaf]
            counts[mesh.as_pointer()] = len(
                np.unique(attribute(mesh, "organ_id", "value", np.int32)[corners])
            )
        total += counts[mesh.as_pointer()]
    return total


def test_the_birch_arrives_whole_as_one_object(scene):
    root = florigen.add_plant("birch", seed=3)
    assert root.name == "birch"
    assert root.parent is None
    assert list(scene.objects) == [root]
    assert florigen.settings_of(root)["seed"] == 3
    assert shown_leaves(root) == info("birch", "--seed", 3)["leaves"]


def test_objects_do_not_multiply_with_leaves():
    def grow(leaves):
        before = len(bpy.data.objects)
        settings = {"automaton.macrostate.3.microstates.1.leaves": leaves}
        root = florigen.add_plant(BUSH, settings=settings)
        return len(bpy.data.objects) - before, shown_leaves(root)

    (few_objects, few_leaves), (objects, leaves) = grow(10), grow(200)
    assert leaves > 15 * few_leaves
    assert objects <= few_objects + 10


@pytest.mark.parametrize("instancing", ["cheapest", "leaves", "none"])
def test_blender_shows_what_the_second_reader_finds(tmp_path, instancing):
    path = generate(tmp_path / "x.glb", BUSH, "--set", f"instancing={instancing}")
    found = read_independently(path)
    x, y, z = shown_points(florigen.import_plant(path)).T
    points = np.column_stack((x, z, -y))
    assert points.min(axis=0) == pytest.approx(found["min"], abs=1e-5)
    assert points.max(axis=0) == pytest.approx(found["max"], abs=1e-5)


def test_the_stock_importer_shows_the_same_plant(tmp_path):
    path = generate(tmp_path / "x.glb", BUSH, "--age", 6)
    import_with_stock_importer(path)
    root = bpy.data.objects["bush"]
    for child in root.children_recursive:
        child.parent = root  # its instances hang from empties that have no transform
    stock, ours = shown_points(root), shown_points(florigen.import_plant(path))
    if not HAS_FREE_NORMALS:
        # The four vertices that mark the plant's axes then stay, on the mesh's first.
        stock = np.concatenate([stock, ours[[0] * 4]])
    assert np.sort(stock, axis=0) == pytest.approx(np.sort(ours, axis=0), abs=1e-5)


def test_meshes_are_valid_and_keep_the_files_normals_and_uvs(tmp_path):
    path = generate(tmp_path / "x.glb", BUSH, "--set", "instancing=none")
    parts = read_glb(path).prototypes[0].parts
    mesh = florigen.import_plant(path).data
    assert not mesh.validate()
    corners = attribute(mesh, ".corner_vert", "value", np.int32).ravel()
    for data, field, width in (
        (mesh.corner_normals, "normals", 3),
        (mesh.uv_layers[0].uv, "uvs", 2),
    ):
        values = np.empty(len(corners) * width, np.float32)
        data.foreach_get("vector", values)
        expected = np.concatenate([getattr(part, field) for part in parts])[corners]
        is_wrong = ~(np.abs(values.reshape(-1, width) - expected).max(axis=1) < 1e-3)
        # Stored relative to their faces, a few normals cannot be kept.
        assert is_wrong.mean() <= (0.01 if field == "normals" and not HAS_FREE_NORMALS else 0)


@pytest.mark.parametrize("name", ["bush", "a very long name " * 20])
def test_a_second_plant_leaves_the_first_alone_and_shares_its_maps(name):
    first = florigen.add_plant(BUSH, settings={"name": name})
    points, images = shown_points(first), len(bpy.data.images)
    second = florigen.add_plant(BUSH, settings={"name": name})
    second.location.x = 10
    assert np.array_equal(shown_points(first), points)
    assert np.allclose(shown_points(second), points + np.array([10, 0, 0]), atol=1e-4)
    assert len(bpy.data.images) == images


def test_a_saved_file_holds_the_whole_plant(tmp_path):
    points = shown_points(florigen.add_plant(BUSH))
    sizes = {image.name: tuple(image.size) for image in bpy.data.images}
    assert min(sizes.values()) > (16, 16)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))
    assert np.array_equal(shown_points(bpy.data.objects["bush"]), points)
    assert {image.name: tuple(image.size) for image in bpy.data.images} == sizes


def test_settings_take_python_values():
    settings = {
        "name": 'a "b"\\\x7f\n🌳',
        "leaf.length": {"mean": np.float32(0.25), "spread": 0.01},
        "bark.color": (1, 0.5, 0),
    }
    species = florigen.settings_of(florigen.add_plant(BUSH, age=0, settings=settings))
    assert species["name"] == settings["name"]
    assert species["leaf"]["length"] == {"mean": 0.25, "spread": 0.01}
    assert species["bark"]["color"] == [1, 0.5, 0]


@pytest.mark.parametrize(
    ("plant", "options", "arguments"),
    [
        ("brich", {}, []),
        (BUSH, {"age": -1}, ["--age", "-1"]),
        (BUSH, {"settings": {"leaf.width": float("nan")}}, ["--set", "leaf.width=nan"]),
    ],
)
def test_bad_input_raises_the_generators_message_and_changes_nothing(plant, options, arguments):
    florigen.add_plant(BUSH, age=2)
    before = all_data()
    with pytest.raises(florigen.InputError) as raised:
        florigen.add_plant(plant, **options)
    assert f"florigen: {raised.value}" == refusal("info", plant, *arguments)
    assert all_data() == before


def test_a_missing_generator_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("FLORIGEN_EXECUTABLE", str(tmp_path / "gone"))
    with pytest.raises(florigen.FlorigenError, match=r"cannot run .*gone"):
        florigen.add_plant(BUSH)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[: len(data) // 2], "cut off"),
        (lambda data: b"solid cube", "not a .glb"),
        (lambda data: data.replace(b'"florigen"', b'"somebody"'), "not made by Florigen"),
        (lambda data: data.replace(b'{"format":2', b'{"format":7'), "format 7, .* is newer"),
        (lambda data: data.replace(b'"NORMAL"', b'"_OTHER"'), "damaged"),
    ],
)
def test_a_bad_file_is_refused_and_changes_nothing(tmp_path, damage, message):
    path = generate(tmp_path / "x.glb", BUSH)
    path.write_bytes(damage(path.read_bytes()))
    before = all_data()
    with pytest.raises(florigen.InputError, match=message):
        florigen.import_plant(path)
    assert all_data() == before


def test_a_failure_halfway_through_the_import_is_rolled_back(tmp_path):
    file = read_glb(generate(tmp_path / "x.glb", BUSH))
    last = file.prototypes[-1]
    file.prototypes[-1] = replace(last, parts=[replace(last.parts[0], material=99)])
    before = all_data()
    with pytest.raises(IndexError):
        place_plant(file)
    assert all_data() == before


def test_a_grammar_keeps_its_view_files_angle_when_it_grows_again(tmp_path):
    (tmp_path / "a.l").write_text("Lsystem: 1\nAxiom: F+F-F\nendlsystem")
    (tmp_path / "a.v").write_text("angle factor: 4")
    root = florigen.add_plant(tmp_path / "a.l", quality="draft")
    before = shown_points(root)
    (tmp_path / "a.v").unlink()
    florigen.edit_plant(root, {"seed": 2})
    assert florigen.settings_of(root)["grammar"]["angle"] == 90
    assert shown_points(root).max(axis=0) == pytest.approx(before.max(axis=0), abs=0.02)


def test_the_wood_is_shown_with_its_own_normals():
    root = florigen.add_plant(BUSH, age=3)
    assert root.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.has_custom_normals


def test_no_attribute_that_our_own_shaders_read_is_taken_for_a_colour_layer():
    florigen.add_plant("cherry", age=8, quality="draft", animate="seasons", frames=12)
    assert any("plain_color" in each.attributes for each in bpy.data.meshes)
    layers = {name for each in bpy.data.meshes for name in each.color_attributes.keys()}  # noqa: SIM118
    assert layers == {"weathering"}
