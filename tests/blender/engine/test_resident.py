"""A generator that stays running gives what a fresh one would, and may end at any time."""

import dataclasses
import io
import os
import random
import signal
import time
from pathlib import Path

import bpy
import florigen
import numpy as np
import pytest
from florigen.document import live
from florigen.engine import commands, resident
from florigen.engine.held_content import held_content
from florigen.engine.resident import ResidentRun, end_idle_residents
from florigen.importer.material_edits import maps_of
from looking import duplicate, finish_growing, orphans, shown_points, work_until
from PIL import Image
from running import BUSH


def generators():
    children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return [int(pid) for pid in children if "serve" in Path(f"/proc/{pid}/cmdline").read_text()]


def contents(value):
    """Without what only a resident's files have, or only whole ones."""
    if dataclasses.is_dataclass(value):
        names = {each.name for each in dataclasses.fields(value)} - {"shape", "content", "history"}
        return {name: contents(getattr(value, name)) for name in names}
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, dict):
        return {key: contents(each) for key, each in value.items() if key != "normalTexture"}
    return list(map(contents, value)) if isinstance(value, list | tuple) else value


def served(plant, options):
    """The plant, and the size of the file that was handed over."""
    with ResidentRun() as run:
        commands.start_growing(run, plant, options)
        return commands.read_result(run), (run.folder / "plant.glb").stat().st_size


def colour_keys(rule, prefix=""):
    for key, inner in rule.get("properties", {}).items():
        if inner.get("x-kind") == "color":
            yield prefix + key
        yield from colour_keys(inner, f"{prefix}{key}.")


@pytest.mark.parametrize(
    ("plant", "options"),
    [
        ("cherry", ["--age=5", "--quality=draft", "--day=290"]),
        ("tomato", ["--age=5", "--quality=draft", "--animate=seasons", "--frames=6"]),
        pytest.param("oak", ["--age=12", "--quality=film"], marks=pytest.mark.slow),
    ],
)
def test_any_colour_gives_what_a_fresh_run_gives(plant, options):
    shades = ("underside", "pale_veins", "variation", "roughness", "gloss")
    settings = {key: [0.3, 0.2, 0.4] for key in colour_keys(commands.schema(of_scene=False))}
    settings |= {f"leaf.{key}": 0.77 for key in shades} | {"bark.roughness": 0.3}
    shape, repainted = served(plant, options)[0].shape, set()
    for key, value in settings.items():
        options = [*options, *commands.setting_options({key: value})]
        file, _ = served(plant, options)
        if file.shape == shape:
            repainted.add(key)
        shape = file.shape
        # The settings add up, so a fault would still show at the end of its table.
        if key.endswith(("straw_color", "lichen_color", "roughness")):
            assert contents(file) == contents(commands.generate(plant, options)), key
    assert {"leaf.color", "bark.color", "season.autumn_color", "leaf.gloss"} <= repainted


def random_setting(chance, limbs, edits):
    limb = chance.choice(limbs)
    point = [round(chance.uniform(0.2, 2), 2) for _ in range(3)]
    edit = chance.choice(
        [
            {"kind": "prune", "limb": limb, "at": chance.choice([0, 0.5])},
            {"kind": "prune", "limb": limb, "age": 6},
            {"kind": "bend", "limb": limb, "target": point},
            {"kind": "kill", "limb": limb},
            {"kind": "thicken", "limb": limb, "factor": 1.4},
            {"kind": "draw", "limb": "trunk", "points": [[0, 0, 1], point]},
        ]
    )
    return chance.choice(
        [
            {"edit": [*edits, edit | {"if_unknown": "list"}]},
            {"edit": [*edits, edit | {"if_unknown": "list"}]},
            {"edit": edits[1:]},
            {chance.choice(["leaf.color", "bark.color"]): [0.1 * each for each in point]},
            {"leaf.color": [0.1 * each for each in point]},
            {"leaf.length": 0.05 * point[0] + 0.03},
            {"size.foliage": point[0]},
            {"size.trunk_diameter": chance.choice([0, 0.08])},
            {"size.height": chance.choice([0, 3.5])},
            {"day": chance.choice([0, 20, 300])},
            {"age": chance.choice([8, 8.5, 9])},
            {"seed": chance.choice([1, 2])},
            {"wood.knots": chance.random()},
            {"quality": chance.choice(["draft", "preview"])},
            {"animation.animate": chance.choice(["", "wind"]), "wind.speed": 3},
        ]
    )


def random_settings(seed, steps):
    chance, settings = random.Random(seed), {"age": 9}
    root = florigen.add_plant("oak", settings=settings)
    limbs = [each["id"] for each in florigen.limbs_of(root, 12)[1:]]
    florigen.delete_plant(root)
    for _ in range(steps):
        change = random_setting(chance, limbs, settings.get("edit", []))
        yield change, (settings := settings | change)


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]


@pytest.mark.parametrize("seed", SEEDS)
def test_after_any_edits_the_file_is_that_of_a_fresh_run(seed):
    for _, settings in random_settings(seed, 25):
        options = commands.setting_options(settings)
        assert contents(served("oak", options)[0]) == contents(commands.generate("oak", options))


def values_in(node):
    values = [getattr(each, "default_value", 0) for each in node.inputs if not each.is_linked]
    if node.type == "VALTORGB":
        values += [stop.color for stop in node.color_ramp.elements]
    return [np.array(each).tolist() for each in values]


def looks_of(root):
    """The maps and values of each material, and the image that exporters get."""
    looks = []
    for material in {slot.material for slot in root.material_slots}:
        nodes = [*maps_of(material).nodes, *material.node_tree.nodes]
        images = [node.image for node in nodes if node.type == "TEX_IMAGE"]
        packed = [np.array(Image.open(io.BytesIO(images[-1].packed_file.data))).tobytes()]
        maps = [each["florigen_hash"] for each in images]
        looks.append((maps, packed, list(map(values_in, nodes)), material.diffuse_color[:]))
    return sorted(looks)


@pytest.mark.parametrize("seed", SEEDS)
def test_after_any_edits_blender_has_what_it_would_add_anew(seed):
    root, chance = florigen.add_plant("oak", age=9), random.Random(seed)
    for step, (change, settings) in enumerate(random_settings(100 + seed, 16)):
        florigen.edit_plant(root, change, wait=chance.random() < 0.7)
        if step % 4 < 3:
            continue
        finish_growing()
        assert not live.error_of(root)
        end_idle_residents()
        fresh = florigen.add_plant("oak", settings=settings)
        assert np.array_equal(shown_points(root), shown_points(fresh)), settings
        assert looks_of(root) == looks_of(fresh), settings
        florigen.delete_plant(fresh)
        assert orphans() == []


def test_a_file_holds_only_what_changed():
    options = ["--age=20"]
    _, whole = served("birch", options)
    assert served("birch", [*options, "--set=leaf.color=[0.2, 0.1, 0]"])[1] < whole / 100
    assert served("birch", [*options, "--set=size.trunk_diameter=0.3"])[1] < 0.8 * whole


@pytest.mark.parametrize(
    "settings",
    [
        {"leaf.color": [0.2, 0.1, 0], "leaf.gloss": 0.5, "leaf.roughness": 0.2},
        {"season.autumn_color": [0.5, 0, 0.3], "bark.moss_color": [0.5, 0, 0.3]},
    ],
)
def test_a_colour_makes_and_removes_no_data(settings):
    root = florigen.add_plant("birch", age=8, day=290)
    # A shader's values are set where they are, since any new data-block costs a garden a second.
    before = {*bpy.data.user_map()}
    florigen.edit_plant(root, settings)
    assert {*bpy.data.user_map()} == before
    looks = looks_of(root)
    florigen.delete_plant(root)
    assert looks == looks_of(florigen.add_plant("birch", age=8, day=290, settings=settings))


def test_a_colour_leaves_the_artists_value_and_mends_a_rewired_tree():
    root = florigen.add_plant("birch", age=8)
    leaf = bpy.data.materials["birch leaf"]
    leaf.node_tree.nodes["Surface"].inputs["Gloss"].default_value = 0.25
    florigen.edit_plant(root, {"leaf.gloss": 0.5})
    assert leaf.node_tree.nodes["Surface"].inputs["Gloss"].default_value == 0.25
    count = len(maps_of(leaf).links)
    maps_of(leaf).links.remove(maps_of(leaf).links[3])
    florigen.edit_plant(root, {"leaf.color": [0.2, 0.1, 0]})
    assert len(maps_of(leaf).links) == count


def test_a_colour_leaves_a_copy_of_the_plant_as_it_was():
    root = florigen.add_plant("birch", age=8)
    copy, looks = duplicate(root), looks_of(root)
    florigen.edit_plant(root, {"leaf.color": [0.2, 0.1, 0]})
    assert looks_of(copy) == looks != looks_of(root)
    used = {m for each in root["florigen_parts"].all_objects for m in each.data.materials}
    assert used <= {slot.material for slot in root.material_slots}


@pytest.mark.parametrize(
    ("key", "value", "has_draft"),
    [
        ("size.foliage", 2, False),
        ("leaf.length", 0.07, False),
        ("leaf.length", {"mean": 0.07, "spread": 0.01}, False),
        ("edit", [{"kind": "prune", "limb": "trunk", "at": 0.5}], False),
        ("edit", [{"kind": "prune", "limb": "trunk", "at": 0.5, "age": 5}], True),
        ("automaton.macrostate.3.branch_angle", 20, True),
        ("seed", 2, True),
    ],
)
def test_only_an_edit_that_grows_again_shows_a_draft(key, value, has_draft):
    root = florigen.add_plant("birch", age=8)
    florigen.edit_plant(root, {key: value}, wait=False)
    work_until(lambda: root.get("florigen_is_draft") or not live.is_busy())
    assert (root["florigen_is_draft"], live.error_of(root)) == (has_draft, "")


@pytest.mark.parametrize("is_working", [False, True])
def test_a_generator_that_crashes_is_replaced_with_nothing_lost(is_working):
    wanted = shown_points(florigen.add_plant("birch", age=15, settings={"size.foliage": 2}))
    root = florigen.add_plant("birch", age=15)
    (first,) = generators()
    # Stopped, it cannot finish before it is killed.
    os.kill(first, signal.SIGSTOP if is_working else signal.SIGKILL)
    live.grow(root, live.recipe_of(root).with_value(["size", "foliage"], 2), wait=False)
    live.tick()
    if is_working:
        os.kill(first, signal.SIGKILL)
    finish_growing()
    assert not live.error_of(root)
    assert np.array_equal(shown_points(root), wanted)
    assert len(generators()) == 1
    assert generators() != [first]


def test_one_generator_serves_edits_and_refusals_alike():
    root = florigen.add_plant(BUSH, age=3)
    before = generators()
    with pytest.raises(florigen.InputError):
        florigen.edit_plant(root, {"leaf.length": -1})
    florigen.edit_plant(root, {"seed": 4})
    assert (generators(), len(before)) == (before, 1)


def test_a_render_gets_the_memory_back(scene):
    florigen.add_plant(BUSH, age=3)
    bpy.ops.object.camera_add()
    scene.camera, scene.render.engine = bpy.context.object, "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = 4
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    bpy.ops.render.render()
    assert (generators(), held_content().names()) == ([], [])


def test_an_idle_generator_ends(monkeypatch):
    root = florigen.add_plant(BUSH, age=3)
    monkeypatch.setattr(resident, "_IDLE_LIFE", 0.01)
    florigen.limbs_of(root)
    deadline = time.monotonic() + 60
    while held_content().names():
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert generators() == []
