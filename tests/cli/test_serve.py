"""`florigen serve`, as any client sees it."""

import json
import os

import pytest
from running import BUSH, attempt, florigen, generate, refusal


def serve(*requests):
    """The exit code, the output and the messages of each."""
    lines = []
    for arguments, keys in requests:
        words = [os.fsencode(str(each)).decode("latin-1") for each in arguments]
        lines.append(json.dumps({"id": "<end>", "arguments": words, **keys}) + "\n")
    result = attempt("serve", input="".join(lines))
    assert result.returncode == 0, result.stderr
    answers, streams = [], [result.stdout, result.stderr]
    for _ in requests:
        (out, rest_of_out), (log, rest_of_log) = (each.split("\n<end> ", 1) for each in streams)
        assert rest_of_out[:2] == rest_of_log[:2]
        answers.append((int(rest_of_out[0]), out, log))
        streams = [rest_of_out[2:], rest_of_log[2:]]
    assert streams == ["", ""]
    return answers


def test_it_answers_as_the_command_line_does():
    bad, good = ("info", BUSH, "--age=-1"), ("info", BUSH, "--json")
    assert serve((bad, {}), (good, {})) == [(2, "", refusal(*bad) + "\n"), (0, florigen(*good), "")]


def test_its_files_have_the_same_bytes_in_any_order(tmp_path):
    changes = ["seed=1", "size.height=2", "leaf.color=[1,0,0]", "seed=2", "day=300", "seed=1"]
    plants = [("birch", "--age=6", f"--set={each}") for each in changes]
    paths = [tmp_path / f"{index} \u00fc\udcff.glb" for index in range(len(plants))]
    pairs = list(zip(plants, paths, strict=True))
    serve(*((("generate", *plant, "-o", path), {}) for plant, path in pairs))
    for plant, path in pairs:
        assert path.read_bytes() == generate(tmp_path / "fresh.glb", *plant).read_bytes()


def test_it_asks_for_a_history_only_if_it_does_not_hold_it(tmp_path):
    def grow(history, **keys):
        return ("generate", BUSH, "-o", tmp_path / "x.glb", "--history", tmp_path / history), keys

    answers = serve(
        grow("new.str", grown_as="a"),
        grow("absent.str", stored_as="a", grown_as="b"),
        grow("absent.str", stored_as="c"),
        grow("new.str", stored_as="c"),
    )
    assert [status for status, _, _ in answers] == [0, 0, 3, 0]
    assert sorted(os.listdir(tmp_path)) == ["new.str", "x.glb"]


@pytest.mark.parametrize(
    "line", ["info oak", "[]", '{"id": "a"}', '{"id":"","arguments":["\u20ac"]}']
)
def test_a_line_that_is_no_request_ends_it(line):
    assert "serve: a " in refusal("serve", input=line + "\n")


def test_held_content_is_for_one_glb(tmp_path):
    ((status, _, log),) = serve((("generate", BUSH, "-o", tmp_path / "x.csv"), {"held": []}))
    assert (status, "one -o, which is a .glb" in log, os.listdir(tmp_path)) == (2, True, [])
