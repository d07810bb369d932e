"""Bad input gets exit code 2 and one message that names the cause, and loses nothing."""

import resource

import pytest
from running import BUSH, attempt, generate, refusal

START = 'format = 1\nextends = "birch"\n'
STATE = START + "[[automaton.macrostate]]\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (START + "[leaf]\nlenght = 1", ["x.toml:4", "leaf.lenght", "did you mean length?"]),
        (START + "teeth = 1", ["x.toml:3", "did you mean leaf.teeth?"]),
        (START + "[leaff]", ["x.toml:3", "did you mean leaf?"]),
        (START + "leaf.length = -1", ["x.toml:3", "leaf.length = -1", "from 0.001 to 12 m"]),
        (START + "leaf.width = nan", ["leaf.width = nan", "from 0.002 to 3"]),
        (START + "leaf.length = { mean = inf }", ["mean must be a number from"]),
        (START + "leaf.length = { spread = 1 }", ["spread of 1", "must stay from 0.001"]),
        (START + "leaf.length = { sprad = 1 }", ["did you mean spread?"]),
        (START + "leaf.hang = { curve = [[1, 0], [0, 1]] }", ["x rising"]),
        (START + "leaf.hang = { curve = [[1, 0], [9, 1]] }", ['add over = "age"']),
        (START + "leaf.outline = [[0, 0], [1, 0]]", ["x.toml:3", "width above 0"]),
        (START + "bark.color = [1, 1]", ["[red, green, blue]"]),
        (START + 'age = "old"', ['age = "old"', "a number from 0 to 2000"]),
        (START + "age = true", ["age = true"]),
        (START + "leaf = 3", ["must be a table"]),
        (START + "season.leaf_fall = 50", ["x.toml:3", "after season.bud_burst"]),
        (START + "[leaf\n", ["x.toml:3", "not valid TOML"]),
        (STATE + "repeats = 2", ["x.toml:3", "needs its physiological_age"]),
        (STATE + "physiological_age = true", ["x.toml:4", "whole number"]),
        (STATE + "physiological_age = 9", ["x.toml:3", "at least one microstate"]),
        (STATE + "physiological_age = 3\nthen = 2", ["x.toml:5", "then = 2", "one of 4, 5"]),
        (
            STATE + "physiological_age = 3\nmicrostates = [{ buds = [8] }]",
            ["x.toml:5", "macrostate.3.microstates.1.buds = [8]", "one of 3, 4"],
        ),
        (
            STATE + "physiological_age = 3\n[[automaton.macrostate]]\nphysiological_age = 3",
            ["x.toml:5", "a second"],
        ),
        (START + "[[obstacle]]\nsize = [1, 2]", ["x.toml:4", "[x, y, z]"]),
        (START + '[[obstacle]]\nshape = "mesh"', ["x.toml:3", "obstacle.1.file"]),
        (START + 'obstacle = [{ shape = "mesh", file = "no.obj" }]', ["x.toml:3", "no.obj"]),
        (START + 'obstacle = [{ shape = "mesh", file = "x.toml" }]', ["has no faces"]),
        (START + "automaton.shared_from = 1", ["light.pruning_height", "shared_from above 1"]),
        ("format = 1", ["x.toml:1", "physiological_age = 1"]),
        ("", ["x.toml:1", "format is missing"]),
        ("format = 2\nnew_key = 1", ["format = 2", "newer", "reads species format 1"]),
        ('format = 1\nextends = "brich"', ["x.toml:2", "did you mean birch?"]),
        ('format = 1\nextends = "gone.toml"', ["x.toml:2", "gone.toml: no such file"]),
        ('format = 1\nextends = "x.toml"', ["x.toml:2", "circle"]),
    ],
)
def test_bad_files(tmp_path, kept, text, words):
    (tmp_path / "x.toml").write_text(text)
    message = refusal("generate", tmp_path / "x.toml", "-o", kept)
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["brich"], ['"brich"', "did you mean birch?"]),
        (["gone.toml"], ["gone.toml: no such file"]),
        (["."], ["is a folder"]),
        ([BUSH, "--age", "-1"], ["--age -1", "from 0 to 2000"]),
        ([BUSH, "--age", "nan"], ["--age nan"]),
        ([BUSH, "--seed", "99999999999999999999"], ["--seed", "to 2147483647"]),
        ([BUSH, "--quality", "best"], ["draft, preview, film"]),
        ([BUSH, "--threads", "0"], ["--threads"]),
        ([BUSH, "--sed", "1"], ["--sed"]),
        ([BUSH, "--animate", "wind"], ["--animate", "set --wind above 0"]),
        ([BUSH, "--set", "age"], ["KEY=VALUE"]),
        ([BUSH, "--set", "age=1\nseed=2"], ["must be a number"]),
        ([BUSH, "--set", "leaf.widht=1"], ["--set leaf.widht=1", "did you mean width?"]),
        ([BUSH, "--set", "automaton.macrostate.7.repeats=1"], ["no entry 7", "1, 2, 3"]),
        ([BUSH, "--set", "automaton.macrostate.3.physiological_age=2"], ["cannot be changed"]),
        ([BUSH, "--set", "automaton.macrostate.3.then=9"], ["--set", "then = 9"]),
    ],
)
def test_bad_arguments(kept, arguments, words):
    message = refusal("generate", *arguments, "-o", kept)
    assert [word for word in words if word not in message] == [], message


def test_bad_outputs(tmp_path):
    (tmp_path / "folder.glb").mkdir()
    assert "does not exist" in refusal("generate", BUSH, "-o", tmp_path / "gone/x.glb")
    assert "not a plain file" in refusal("generate", BUSH, "-o", tmp_path / "folder.glb")
    assert ".glb, .gltf, .str, .csv or .poses" in refusal(
        "generate", BUSH, "-o", tmp_path / "x.obj"
    )
    assert "--output" in refusal("generate", BUSH)
    assert "verb" in refusal()
    assert [path.name for path in tmp_path.iterdir()] == ["folder.glb"]


def test_a_write_that_fails_halfway_loses_nothing(kept):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000,) * 2)

    result = attempt("generate", BUSH, "-o", kept, preexec_fn=cap)
    assert result.returncode == 1
    assert "plant.glb: writing failed" in result.stderr


def test_an_output_is_replaced_by_renaming_and_through_its_link(tmp_path):
    real, link, other_name = (tmp_path / name for name in ("real.glb", "link.glb", "other"))
    real.write_bytes(b"earlier work")
    other_name.hardlink_to(real)
    link.symlink_to(real)
    generate(link, BUSH)
    assert link.is_symlink()
    assert real.read_bytes().startswith(b"glTF")
    # The old file was never opened for writing, so no kill could have damaged it.
    assert other_name.read_bytes() == b"earlier work"
