"""A damaged .glb is refused, or is sound enough to show. Either way Blender comes to no harm."""

import os
import random
import struct
import zlib

import florigen
import pytest
from damage import Damager, put_together, taken_apart
from florigen.document.plant_object import remove_plant
from florigen.engine.glb import read_glb
from looking import all_data
from running import BUSH, generate

DRAFT = "--quality=draft"
HAIRY = ("tomato", "--age=1.5", DRAFT, "--set=hair.at_draft=0.02")
PLANTS = {
    "still": (BUSH, "--age=5"),
    "hair in wind": (*HAIRY, "--animate=wind", "--wind=5", "--frames=5"),
    "single petals": ("tulip", DRAFT, "--animate", "bloom", "fall", "--frames=12"),
    "single petals with hair": (
        "soda_apple",
        "--age=4",
        *HAIRY[2:],
        "--animate=bloom",
        "--frames=12",
    ),
    "instanced leaves": (BUSH, "--age=2", "--day=290", "--animate", "fall", "wind", "--wind=6"),
    "seasons": (BUSH, "--age=1", "--animate=seasons", "--frames=12"),
    "sprays": ("birch", "--age=19", DRAFT, "--animate=seasons", "--frames=12"),
    "growth": (*HAIRY, "--animate", "growth", "wind", "--wind=5", "--frames=12"),
}


def import_or_refuse(path, scene):
    """Whether it was refused."""
    before = all_data()
    try:
        root = florigen.import_plant(path)
    except florigen.InputError:
        assert all_data() == before
        return True
    for frame in (1, 7):
        scene.frame_set(frame)
    remove_plant(root)
    return False


@pytest.mark.parametrize(
    ("kind", "count"),
    [
        *((kind, 10) for kind in ("still", "single petals", "growth")),
        *(
            pytest.param(kind, 30 if kind == "sprays" else 200, marks=pytest.mark.slow)
            for kind in PLANTS
        ),
    ],
)
def test_damage_by_chance_is_refused_or_harmless(tmp_path, scene, kind, count):
    path = generate(tmp_path / "x.glb", *PLANTS[kind])
    damager, refused = Damager(path.read_bytes(), random.Random(f"{kind} {count}")), 0
    for _ in range(count):
        data, change = damager.damage_once()
        print(change, flush=True)
        path.write_bytes(data)
        refused += import_or_refuse(path, scene)
    assert refused > count / 4


def first_primitive(gltf):
    return gltf["meshes"][0]["primitives"][0]


def species_of(gltf):
    return gltf["asset"]["extras"]["florigen"]["species"]


def accessor(gltf, attribute):
    return gltf["accessors"][first_primitive(gltf)["attributes"][attribute]]


def overwrite(gltf, binary, owner, data, at=0):
    start = gltf["bufferViews"][owner["bufferView"]].get("byteOffset", 0) + at
    binary[start : start + len(data)] = data


def claim_a_vast_image(gltf, binary):
    header = b"IHDR" + struct.pack(">II5B", 60000, 60000, 8, 2, 0, 0, 0)
    overwrite(gltf, binary, gltf["images"][0], header + zlib.crc32(header).to_bytes(4), 12)


def repeat_an_image(gltf, _):
    copy = {"name": "copy", "bufferView": gltf["images"][0]["bufferView"]}
    gltf["asset"]["extras"]["florigen"]["files"] = [copy] * 100_000


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("sound") / "x.glb", *PLANTS["still"]).read_bytes()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda g, _: first_primitive(g).update(material=-1), "index of a material is -1"),
        (lambda g, _: accessor(g, "NORMAL").update(count=1), "has a count of 1, and must have"),
        (lambda g, _: accessor(g, "POSITION").update(count=2**31), "does not fit its buffer view"),
        (lambda g, b: overwrite(g, b, accessor(g, "POSITION"), b"\xff" * 4), "not finite"),
        (
            lambda g, b: overwrite(
                g, b, g["accessors"][first_primitive(g)["indices"]], b"\xff" * 2
            ),
            "an index of a vertex is 65535",
        ),
        (lambda g, b: overwrite(g, b, g["images"][0], b"junk", 100), "is cut off or spoilt"),
        (claim_a_vast_image, "is 60000x60000"),
        pytest.param(repeat_an_image, "the same data too many times", marks=pytest.mark.slow),
        (lambda g, _: g.update(extensionsRequired=["KHR_draco"]), "it needs KHR_draco"),
        (lambda g, _: g["asset"].update(extras="text"), "not made by Florigen"),
        (lambda g, _: g["asset"]["extras"]["florigen"].pop("species"), "'species' is missing"),
        (lambda g, _: species_of(g).update(animation=[0]), "its animation is not a table"),
        (lambda g, _: species_of(g)["animation"].update(start_frame="x"), "of the wrong type"),
    ],
)
def test_a_refusal_names_the_file_and_the_fault(tmp_path, sound, damage, words):
    gltf, binary = taken_apart(sound)
    damage(gltf, binary)
    (path := tmp_path / "x.glb").write_bytes(put_together(gltf, binary))
    with pytest.raises(florigen.InputError, match=f"x.glb: .*{words}"):
        read_glb(path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rows": 10**9}, "the same data too many times"),
        ({"rows": 1}, "not of its stated size"),
        ({"rowLength": 0}, "a rowLength is 0"),
    ],
)
def test_a_packed_array_must_be_as_large_as_it_states(tmp_path, change, words):
    path = generate(tmp_path / "x.glb", BUSH, "--age=2", "--animate=growth", DRAFT)
    gltf, binary = taken_apart(path.read_bytes())
    for view in (each for each in gltf["bufferViews"] if "extras" in each):
        view["extras"]["packed"] |= change
    path.write_bytes(put_together(gltf, binary))
    with pytest.raises(florigen.InputError, match=words):
        read_glb(path)


def test_a_file_is_refused_wherever_it_is_cut_off(tmp_path, sound):
    for length in (*range(4, 32), len(sound) // 2, len(sound) - 1):
        (tmp_path / "x.glb").write_bytes(sound[:length])
        with pytest.raises(florigen.InputError, match=f"cut off after {length} "):
            read_glb(tmp_path / "x.glb")


def test_endless_nesting_and_an_endless_file_are_refused(tmp_path):
    (tmp_path / "deep.glb").write_bytes(put_together(b"[" * 1_000_000, b""))
    os.mkfifo(tmp_path / "pipe.glb")
    for name, words in (("deep", "nested too deeply"), ("pipe", "not a plain file")):
        with pytest.raises(florigen.InputError, match=words):
            read_glb(tmp_path / f"{name}.glb")
