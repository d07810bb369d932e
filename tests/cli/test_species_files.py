"""Layers, `resolve`, `schema`, `list` and the help."""

import json
import re
import shutil
import tomllib
from pathlib import Path

import jsonschema
import pytest
from running import BUSH, CHECKOUT, FLORIGEN, attempt, florigen, generate, gltf_json, info, refusal

SAMPLES = sorted(
    path
    for path in CHECKOUT.glob("samples/**/*.toml")
    if path.relative_to(CHECKOUT).parts[1] not in ("scenes", "jobs")
)


def resolved(*arguments, **options):
    return tomllib.loads(florigen("resolve", *arguments, **options))


def macrostate(species, age):
    (state,) = (s for s in species["automaton"]["macrostate"] if s["physiological_age"] == age)
    return state


@pytest.fixture(scope="module")
def schema():
    return json.loads(florigen("schema"))


def parameters(schema, path=""):
    for key, inner in schema["properties"].items():
        if "x-kind" in inner:
            yield path + key, inner
        elif "items" in inner:
            yield from parameters(inner["items"], f"{path}{key}.1.")
        else:
            yield from parameters(inner, f"{path}{key}.")


def test_a_file_amends_what_it_extends(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "base.toml").write_text('format = 1\nextends = "birch"\nage = 5\nseed = 4\n')
    (tmp_path / "sub/mine.toml").write_text(
        'format = 1\nextends = "../base.toml"\nage = 6\nleaf.length.spread = 0.001\n'
        "[[automaton.macrostate]]\nphysiological_age = 3\nmicrostates = [{ buds = [9] }]\n"
        "[[automaton.macrostate]]\nphysiological_age = 9\nmicrostates = [{}]\n"
    )
    mine, birch = resolved(tmp_path / "sub/mine.toml"), resolved("birch")
    assert (mine["name"], mine["age"], mine["seed"]) == ("mine", 6, 4)
    assert mine["leaf"]["length"] == {"mean": birch["leaf"]["length"]["mean"], "spread": 0.001}
    assert [state["buds"] for state in macrostate(mine, 3)["microstates"]] == [[9]]
    assert macrostate(mine, 3)["vigour"] == macrostate(birch, 3)["vigour"]
    assert macrostate(mine, 9)["repeats"] == 1
    assert mine["bark"] == birch["bark"]


def test_set_reaches_every_kind_of_key():
    species = resolved(
        BUSH,
        *("--seed", 7, "--set", "seed=1", "quality=film", "name=2024", "wood={ lean = 3 }"),
        *("--set", "automaton.macrostate.2.internode_length.mean=0.2", "--set", "age=5.0"),
        *("--set", "automaton.macrostate[2].microstates[1].buds=[3]", "bark.color=[1, 0, 0.5]"),
        *("--set", 'leaf.hang={ over = "age", curve = [[1, 0], [9, 40]] }'),
    )
    assert [species[key] for key in ("seed", "quality", "name", "age")] == [7, "film", "2024", 5]
    assert species["wood"]["lean"] == 3
    assert species["bark"]["color"] == [1, 0, 0.5]
    assert species["leaf"]["hang"]["curve"] == [[1, 0], [9, 40]]
    assert macrostate(species, 2)["internode_length"] == {"mean": 0.2, "spread": 0.01}
    assert macrostate(species, 2)["microstates"][0]["buds"] == [3]


@pytest.mark.parametrize("plant", [BUSH, "birch"])
def test_what_resolve_prints_generates_the_same_bytes(tmp_path, plant):
    options = ("--seed", 5, "--age", 7, "--day", 280.5, "--set", "leaf.width=0.3333333333333333")
    (tmp_path / "full.toml").write_text(florigen("resolve", plant, *options))
    again = generate(tmp_path / "again.glb", tmp_path / "full.toml")
    assert again.read_bytes() == generate(tmp_path / "first.glb", plant, *options).read_bytes()


@pytest.mark.parametrize(
    "name", ['a "b" \\ c', "x\nage = 1", "берёза 🌳", "{0} %s $(id) # '\t\x7f"]
)
def test_text_stays_text(tmp_path, name):
    setting = ("--set", f"name={name}")
    assert resolved(BUSH, *setting)["name"] == name
    assert info(BUSH, *setting)["name"] == name
    assert gltf_json(generate(tmp_path / "x.glb", BUSH, *setting))["nodes"][-1]["name"] == name


def test_a_file_name_need_not_be_utf8(tmp_path):
    path = shutil.copy(BUSH, tmp_path / "ch\udceane.toml")
    assert info(path)["name"] == "ch\ufffdne"


@pytest.mark.parametrize("path", [BUSH, *SAMPLES], ids=lambda path: path.stem)
def test_files_and_their_resolved_forms_fit_the_schema(schema, path):
    jsonschema.validate(tomllib.loads(path.read_text()), schema)
    jsonschema.validate(resolved(path), schema)


@pytest.mark.parametrize("line", ["agee = 1", "age = -1", "leaf.length.mean = 19", "quality = 1"])
def test_the_schema_refuses_what_the_reader_does(tmp_path, schema, line):
    (tmp_path / "x.toml").write_text(f'format = 1\nextends = "birch"\n{line}')
    assert "x.toml:3" in refusal("resolve", tmp_path / "x.toml")
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(f"format = 1\n{line}"), schema)


@pytest.mark.slow
def test_the_reader_holds_every_range_in_the_schema(schema):
    ranged = [(key, each) for key, each in parameters(schema) if "minimum" in each]
    assert len(ranged) > 60
    for key, each in ranged:
        assert each["description"].endswith(".")
        for value in (each["minimum"] - 1, each["maximum"] + 1, "nan"):
            result = attempt("resolve", BUSH, "--set", "obstacle=[{}]", f"{key}={value}")
            assert result.returncode == 2, key
            assert key.split(".")[-1] in result.stderr


def test_every_default_is_in_its_range(schema):
    defaults = [each for _, each in parameters(schema) if "default" in each]
    assert len(defaults) > 70
    for each in defaults:
        jsonschema.Draft7Validator(each).validate(each["default"])


def test_list_gives_the_library():
    entries = json.loads(florigen("list", "--json"))
    files = sorted((CHECKOUT / "samples/species").glob("*.toml"))
    assert [Path(entry["path"]).resolve() for entry in entries] == files
    assert all(entry["latin_name"] for entry in entries)
    assert re.search(r"^birch +Betula pendula", florigen("list"), re.MULTILINE)


def test_an_installed_copy_finds_its_own_library(tmp_path):
    florigen("--install", Path(FLORIGEN).parents[1], "--prefix", tmp_path, program="cmake")
    (tmp_path / "link").symlink_to(tmp_path / "bin/florigen")
    entries = json.loads(florigen("list", "--json", program=tmp_path / "link", cwd="/"))
    assert Path(entries[0]["path"]).parent == tmp_path / "share/florigen/species"


def test_help_and_version():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    assert florigen("--version") == f"florigen {project['version']}\n"
    for verb in ("list", "schema", "info", "resolve", "generate"):
        assert verb in florigen("--help")
    for option in ("--seed", "--age", "--day", "--quality", "--set", "--threads", "--output"):
        assert option in florigen("generate", "--help")
