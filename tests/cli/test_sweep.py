"""Any setting gives a sound file or a clear refusal, and every parameter changes something."""

import os
import random
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest
from running import BUSH, generate, gltf_json, read_independently
from sweep.idle import find_idle
from sweep.plans import PLANS
from sweep.soundness import Glb, UnsoundError
from sweep.subjects import SMALL, Subject, subjects
from sweep.trials import Judge, Trial


def check(trials, cache=None):
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = [
            each for found in pool.map(Judge(cache=cache).in_halves, trials) for each in found
        ]
    assert [f"{each.trial}: {each.fault}" for each in outcomes if each.fault] == []
    assert sum(bool(each.digest) for each in outcomes) > len(trials) / 2


@pytest.mark.parametrize(("plan", "count"), [("alone", 30), ("mixed", 6)])
def test_a_slice(plan, count):
    chance = random.Random(1)
    check(chance.sample(list(PLANS[plan](subjects(), chance)), count))


@pytest.mark.parametrize(
    ("plant", "settings"),
    [("watermelon", {"age": 8, "hair.kind.3.taper": 1})],
    ids=str,
)
def test_what_the_sweep_has_found(plant, settings):
    check([Trial(Subject(plant, SMALL | settings))])


@pytest.mark.slow
@pytest.mark.parametrize("plan", PLANS)
def test_all(tmp_path, plan):
    check(list(PLANS[plan](subjects(), random.Random(1))), str(tmp_path))


@pytest.mark.slow
def test_every_parameter_changes_something(tmp_path):
    assert list(find_idle(subjects(), Judge(cache=str(tmp_path)))) == []


def test_a_parameter_without_effect_would_be_found():
    bald = Subject(BUSH, {"age": 2})
    assert list(find_idle([bald], Judge(), ["hair.roughness", "leaf.width"])) == ["hair.roughness"]


@pytest.mark.parametrize(
    ("attribute", "bytes_", "fault"),
    [
        ("TEXCOORD_0", struct.pack("<f", float("nan")), "not finite"),
        ("NORMAL", bytes(12), "normal is not of unit length"),
        ("POSITION", struct.pack("<f", 1e9), "bounds are off"),
        ("indices", b"\xfe\xff\xfe\xff", "index is out of range"),
    ],
)
def test_an_unsound_file_would_be_found(tmp_path, attribute, bytes_, fault):
    path = generate(tmp_path / "x.glb", BUSH, "--age", 2)
    gltf, data = gltf_json(path), bytearray(path.read_bytes())
    primitive = gltf["meshes"][0]["primitives"][0]
    accessor = gltf["accessors"][(primitive | primitive["attributes"])[attribute]]
    start = len(data) - gltf["buffers"][0]["byteLength"]
    start += gltf["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
    data[start : start + len(bytes_)] = bytes_
    with pytest.raises(UnsoundError, match=fault):
        Glb(bytes(data)).check()


@pytest.mark.parametrize(
    "settings",
    [
        {"age": 0},
        {"day": 20, "season.litter": 0},
        {"wind.speed": 0, "day": 300, "animation.animate": "fall"},
        {"wind.speed": 3, "animation": {"animate": "wind growth seasons", "frames": 1}},
    ],
    ids=str,
)
def test_the_emptiest_plants_and_shots_pass_the_validator(tmp_path, settings):
    path = generate(tmp_path / "x.glb", *Trial(Subject(BUSH, settings)).arguments())
    is_seed = settings.get("age") == 0
    assert [each["code"] for each in read_independently(path)["issues"]] == ["NODE_EMPTY"] * is_seed


def test_a_mesh_past_65535_vertices_reaches_them_all(tmp_path):
    path = generate(tmp_path / "x.glb", BUSH, "--age=14", "--quality=preview", "--flat")
    glb = Glb(path.read_bytes())
    glb.check()
    primitives = [each for mesh in glb.gltf["meshes"] for each in mesh["primitives"]]
    largest = max(primitives, key=lambda each: len(glb.arrays[each["indices"]]))
    count = len(glb.arrays[largest["attributes"]["POSITION"]])
    assert glb.arrays[largest["indices"]].max() == count - 1 > 65_535
