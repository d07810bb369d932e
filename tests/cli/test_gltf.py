"""The file, as the Khronos validator and a second reader see it."""

import json
import platform
import tomllib
from pathlib import Path

import jsonschema
import pytest
from florigen.engine.glb import read_glb
from running import BUSH, CHECKOUT, florigen, generate, gltf_json, info, read_independently, refusal


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("x.glb", ["birch"]),
        ("x.glb", [BUSH]),
        ("x.gltf", [BUSH]),
        ("x.GLB", [BUSH, "--age", 1]),
        ("x.glb", [BUSH, "--day", 20]),
        ("x.glb", [BUSH, "--day", 300, "--set", "season.litter=0"]),
        ("x.glb", [BUSH, "--set", "instancing=leaves"]),
        ("x.glb", [BUSH, "--quality", "film", "--set", "instancing=none"]),
    ],
)
def test_it_is_valid_and_holds_the_plant_that_info_counts(tmp_path, name, arguments):
    found, facts = read_independently(generate(tmp_path / name, *arguments)), info(*arguments)
    assert found["issues"] == []
    assert found["organs"].get("leaf", 0) == facts["leaves"]
    # +Y is up, and only a leaf can pass the skeleton's top.
    assert facts["height"] <= found["max"][1] <= facts["height"] + 0.1
    assert max(found["max"][0], -found["min"][0]) <= facts["radius"] + 0.1


def test_age_zero_is_a_valid_empty_file(tmp_path):
    found = read_independently(generate(tmp_path / "x.glb", BUSH, "--age", 0))
    assert [issue["code"] for issue in found["issues"]] == ["NODE_EMPTY"]  # a note, not a warning
    assert found["organs"] == {}


def test_the_second_reader_notices_broken_instancing(tmp_path):
    path = generate(tmp_path / "x.gltf", BUSH)
    gltf = json.loads(path.read_text())
    gltf["nodes"][1]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["SCALE"] = 0
    path.write_text(json.dumps(gltf))
    with pytest.raises(AssertionError, match="differ in length"):
        read_independently(path)


@pytest.mark.parametrize("options", [("--age=24",), ("--age=6", "--quality=film")])
def test_same_bytes_at_any_thread_count(tmp_path, options):
    files = {
        generate(tmp_path / "x.glb", "birch", *options, "--threads", threads).read_bytes()
        for threads in (1, 2, 7)
    }
    assert len(files) == 1


@pytest.mark.parametrize(
    "arguments", [("birch", "--age=18"), ("tulip", "--animate", "fall", "--wind=2")]
)
def test_same_bytes_on_each_vector_target(tmp_path, monkeypatch, arguments):
    monkeypatch.setenv("FLORIGEN_VECTORS", "abacus")
    targets = refusal("info", *arguments).split("must be one of ")[1].split(", ")
    assert "none" in targets
    files = set()
    for target in ("", *targets):
        monkeypatch.setenv("FLORIGEN_VECTORS", target)
        files.add(generate(tmp_path / "x.glb", *arguments).read_bytes())
    assert len(files) == 1


@pytest.mark.skipif(platform.system() != "Linux", reason="it reads /proc")
def test_it_uses_the_best_vectors_that_the_processor_has(monkeypatch):
    flags = Path("/proc/cpuinfo").read_text().split()
    names = {"avx2": "avx2", "sse4_2": "sse4", "asimd": "neon"}
    monkeypatch.setenv("FLORIGEN_VECTORS", "abacus")
    offered = refusal("info", "tulip").split("must be one of ")[1].split(", ")
    assert offered == [*(name for flag, name in names.items() if flag in flags), "none"]


def test_a_large_file_is_quantised_and_holds_the_same_leaves(tmp_path):
    """The cut changes no leaf, and a small file has them in full precision."""
    path = generate(tmp_path / "x.glb", "oak", "--age=70")
    assert gltf_json(path)["extensionsRequired"] == [
        "KHR_mesh_quantization",
        "EXT_mesh_gpu_instancing",
    ]
    found = read_independently(path)
    assert found["issues"] == []
    assert found["organs"]["leaf"] >= 1_000_000
    assert path.stat().st_size <= 50e6
    leaves = [each.parts[0] for each in read_glb(path).prototypes if each.name.startswith("organ")]
    young = generate(tmp_path / "y.glb", "oak", "--age=9", "--set=instancing=leaves")
    assert gltf_json(young)["extensionsRequired"] == ["EXT_mesh_gpu_instancing"]
    exact = [each.parts[0] for each in read_glb(young).prototypes if each.name.startswith("organ")]
    assert len(leaves) > 1
    for ours, theirs in zip(leaves, exact, strict=True):
        assert (ours.positions == theirs.positions).all()
        assert ours.normals == pytest.approx(theirs.normals, abs=1 / 127)
        assert ours.uvs == pytest.approx(theirs.uvs, abs=1e-5)


def test_the_birch_is_cut_between_leaf_and_tree(tmp_path):
    gltf = gltf_json(generate(tmp_path / "x.glb", "birch"))
    batches = [node["extensions"] for node in gltf["nodes"]]
    batches = [each for each in batches if "EXT_mesh_gpu_instancing" in each]
    accessors = [batch["EXT_mesh_gpu_instancing"]["attributes"]["SCALE"] for batch in batches]
    instances = sum(gltf["accessors"][index]["count"] for index in accessors)
    assert 1000 < instances < info("birch")["leaves"] / 4
    assert gltf["extensionsRequired"] == ["EXT_mesh_gpu_instancing"]


def without_empty(value):
    """The file leaves out empty lists and tables."""
    if isinstance(value, list):
        return [without_empty(each) for each in value]
    if not isinstance(value, dict):
        return value
    kept = {key: without_empty(each) for key, each in value.items()}
    return {key: each for key, each in kept.items() if each not in ([], {})}


def test_it_records_what_made_it(tmp_path):
    arguments = ("birch", "--seed", 9, "--age", 3)
    stamp = gltf_json(generate(tmp_path / "x.glb", *arguments))["asset"]["extras"]["florigen"]
    assert (stamp["format"], stamp["seed"]) == (2, 9)
    assert stamp["version"] in florigen("--version")
    assert stamp["species"] == without_empty(tomllib.loads(florigen("resolve", *arguments)))


def test_our_extensions_fit_their_schemas(tmp_path):
    schemas = {
        path.name.removesuffix(".schema.json"): json.loads(path.read_text())
        for path in (CHECKOUT / "formats/extensions").glob("*.schema.json")
    }
    checked = set()
    for arguments in (
        ("lupin", "--animate=bloom", "--quality=draft"),
        ("soda_apple", "--age=4", "--animate=wind", "--wind=3"),
        ("tulip", "--animate=growth", "--quality=draft"),
        (CHECKOUT / "tests/data/glade.toml", "--animate=fall", "--frames=12"),
        ("birch", "--age=19", "--animate=seasons", "--quality=draft"),
        ("tulip", f"--set=leaf.asset={CHECKOUT / 'tests/data/twig.glb'}", "--quality=draft"),
    ):
        gltf = gltf_json(generate(tmp_path / "x.glb", *arguments))
        primitives = [each for mesh in gltf["meshes"] for each in mesh["primitives"]]
        for owner in gltf["materials"] + gltf["nodes"] + primitives:
            for name, extension in owner.get("extensions", {}).items():
                if name.startswith("FLORIGEN"):
                    assert name in gltf["extensionsUsed"]
                    jsonschema.validate(extension, schemas[name])
                    checked.add(name)
    assert checked == schemas.keys()


@pytest.mark.parametrize("acts", ["wind", "growth wind", "seasons fall wind"])
def test_a_mesh_has_at_most_one_custom_attribute(tmp_path, acts):
    """The stock importers of Blender 4.2 to 5.1 fail on more."""
    options = (f"--animate={acts}", "--wind=3", "--frames=4", "--age=3", "--quality=draft")
    path = generate(tmp_path / "x.glb", BUSH, *options)
    for mesh in gltf_json(path)["meshes"]:
        names = {name for each in mesh["primitives"] for name in each["attributes"]}
        assert sum(name.startswith("_") for name in names) <= 1, names
    assert read_independently(path)["issues"] == []


def test_other_readers_see_leaves_turn_yellow_in_autumn(tmp_path):
    def red_over_green(day):
        gltf = gltf_json(generate(tmp_path / "x.glb", "birch", "--age", 4, "--day", day))
        red, green, *_ = gltf["materials"][1]["pbrMetallicRoughness"]["baseColorFactor"]
        return red / green

    assert red_over_green(200) < 0.8 < 1.2 < red_over_green(300)
