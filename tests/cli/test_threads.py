"""Each threaded stage, on more threads than cores. --full runs these under the thread sanitizer."""

import pytest
from running import BUSH, CHECKOUT, attempt, generate

STAGES = {
    "light, welded wood and maps": ["oak", "--age=16"],
    "hairs and fruit": ["tomato", "--age=5", "--set=hair.amount=0.1"],
    "bloom and falling petals": ["cherry", "--age=8", "--quality=draft", "--animate=bloom fall"],
    "wind and seasons": [BUSH, "--animate=wind seasons", "--wind=4", "--frames=24"],
    "growth": ["tomato", "--age=3", "--quality=draft", "--animate=growth"],
    "a grammar": ["grammars/beech", "--age=7", "--quality=draft"],
    "a scene": [CHECKOUT / "tests/data/glade.toml"],
}


@pytest.mark.slow
@pytest.mark.parametrize("stage", STAGES)
def test_six_threads_and_a_cache_give_what_one_thread_does(tmp_path, stage):
    alone = generate(tmp_path / "1.glb", *STAGES[stage], "--threads=1")
    more = ("--threads=6", "--cache", tmp_path / "cache", "-o", tmp_path / "6.glb")
    result = attempt("generate", *STAGES[stage], *more)
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "6.glb").read_bytes() == alone.read_bytes()


def test_a_history_is_the_same_when_another_thread_writes_it(tmp_path):
    for threads in (1, 6):
        options = (f"--threads={threads}", f"--history={tmp_path}/{threads}.str")
        generate(tmp_path / "x.glb", BUSH, *options)
    assert (tmp_path / "1.str").read_bytes() == (tmp_path / "6.str").read_bytes()
