"""Scene files, and the thinning of plants."""

import json
import shutil
import tomllib

import jsonschema
import pytest
from running import BUSH, CHECKOUT, florigen, generate, gltf_json, info, read_independently, refusal

MIX = """format = 1
quality = "draft"
[terrain]
relief = 2
[[plant]]
species = "bush.toml"
count = 30
variants = 2
spacing = 1.5
[[plant]]
species = "tulip"
count = 200
variants = 1
"""


@pytest.fixture
def mix(tmp_path):
    folder = tmp_path / "the scène"
    folder.mkdir()
    shutil.copy(BUSH, folder)
    (folder / "mix.toml").write_text(MIX)
    return folder / "mix.toml"


def copies(gltf):
    nodes = [
        node for node in gltf["nodes"] if "EXT_mesh_gpu_instancing" in node.get("extensions", {})
    ]
    return {
        node["name"]: gltf["accessors"][
            node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"]
        ]["count"]
        for node in nodes
    }


def test_a_scene_is_valid_and_the_same_from_what_resolve_prints_at_any_thread_count(mix, tmp_path):
    first = generate(tmp_path / "a.glb", mix, "--threads=1")
    assert read_independently(first)["issues"] == []
    (tmp_path / "resolved.toml").write_text(florigen("resolve", mix))
    second = generate(tmp_path / "b.glb", tmp_path / "resolved.toml", "--threads=3")
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes() != generate(tmp_path / "c.glb", mix, "--seed=2").read_bytes()


def test_info_sums_the_plants(mix):
    facts = info(mix, "--set=plant.1.count=0")
    assert (facts["plants"], facts["flowers"]) == (200, 200 * info("tulip")["flowers"])


def test_whole_plants_stand_where_their_twigs_would(mix, tmp_path):
    options = ("--set=terrain.surface=hidden", "plant.1.count=4", "plant.2.count=0")
    twigs = generate(tmp_path / "a.glb", mix, *options)
    whole = generate(tmp_path / "b.glb", mix, *options, "--set=instances=0")
    assert copies(gltf_json(whole)) == {"bush 1 whole": 2, "bush 2 whole": 2}
    assert sum(copies(gltf_json(twigs)).values()) > 100
    for end in ("min", "max"):
        assert read_independently(whole)[end] == pytest.approx(
            read_independently(twigs)[end], abs=1e-4
        )


def test_ten_times_the_plants_add_only_their_places(mix, tmp_path):
    few, many = (
        generate(tmp_path / f"{count}.glb", mix, f"--set=plant.2.count={count}", "instances=0")
        for count in (1000, 10_000)
    )
    assert 0 < many.stat().st_size - few.stat().st_size < 50 * 9000


def test_variants_share_their_materials(mix, tmp_path):
    names = [each["name"] for each in gltf_json(generate(tmp_path / "x.glb", mix))["materials"]]
    assert {"terrain", "bush leaf", "tulip leaf", "tulip flower"} <= set(names)
    assert len(names) == len(set(names))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "mix.toml:1: format = 2: the file is newer"),
        (
            "count = 30",
            "count = -1",
            "mix.toml:7: plant.1.count = -1: must be a whole number from 0",
        ),
        ("count = 30", "cuont = 3", "unknown key plant.1.cuont; did you mean count?"),
        ('"tulip"', '"tulp"', 'mix.toml:11: plant.2.species = "tulp": no species or file'),
        ('"tulip"', '"mix.toml"', "is a scene, and must be a single plant"),
        ('species = "tulip"', "", "mix.toml:10: plant.2.species: must be a library name"),
        ("count = 30", "least_slope = 50", "most_slope = 45: must be at least least_slope"),
        ("count = 30", "count = 5_000_000", "plant.2.count = 200: a scene has at most"),
        ("count = 30", "age = 900", "age = 900: must be from 0 to 500"),
        ("relief = 2", "file = 'gone.obj'", "mix.toml:4: terrain.file: "),
    ],
)
def test_a_bad_scene_is_refused_by_file_line_and_key(mix, old, new, message):
    mix.write_text(MIX.replace(old, new))
    assert message in refusal("info", mix)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--animate=wind", "-o", "x.glb"), "nothing sways in calm air"),
        (("--branch=1,1", "-o", "x.glb"), "a scene has none"),
        (("-o", "x.csv"), "must end in .glb, .gltf or .poses"),
    ],
)
def test_what_a_scene_cannot_do_is_refused(mix, options, message):
    assert message in refusal("generate", mix, *options, cwd=mix.parent)


@pytest.mark.parametrize(
    "path", [*(CHECKOUT / "samples/scenes").glob("*.toml")], ids=lambda p: p.stem
)
def test_the_shipped_scenes_follow_the_schema(path):
    schema = json.loads(florigen("schema", "--scene"))
    for text in (path.read_text(), florigen("resolve", f"scenes/{path.stem}")):
        jsonschema.validate(tomllib.loads(text), schema)


def test_a_plant_is_thinned_only_past_its_triangles(tmp_path):
    whole = generate(tmp_path / "whole.glb", BUSH)
    assert (
        generate(tmp_path / "x.glb", BUSH, "--triangles=10000000").read_bytes()
        == whole.read_bytes()
    )
    thinned = generate(tmp_path / "x.glb", BUSH, "--triangles=2000")
    assert read_independently(thinned)["issues"] == []
    document = gltf_json(thinned)
    (mesh,) = document["meshes"]
    corners = sum(document["accessors"][part["indices"]]["count"] for part in mesh["primitives"])
    assert 1900 < corners / 3 <= 2000


@pytest.mark.parametrize(
    ("arguments", "output", "words"),
    [
        (("tulip", "--triangles=0"), "x.glb", "1 to 20000000"),
        (("tulip", "--triangles=500"), "x.csv", "only a still"),
        (("tulip", "--triangles=500", "--animate", "bloom"), "x.glb", "only a still"),
    ],
)
def test_what_cannot_be_thinned_is_refused(tmp_path, arguments, output, words):
    assert words in refusal("generate", *arguments, "-o", tmp_path / output)
