"""`info` on automata whose counts are known from a recurrence."""

import resource

import pytest
from running import BUSH, florigen, generate, info, refusal

# physiological age: (repeats, then, [(repeats, buds), ...])
RAUH = {
    1: (10, 2, [(2, []), (1, [5, 5]), (1, [4, 4]), (1, [3, 3]), (1, [2, 2, 2])]),
    2: (5, 3, [(1, []), (1, [5, 5]), (1, [4]), (1, [3, 3, 3])]),
    3: (3, 4, [(1, [5]), (1, [4, 4])]),
    4: (1, 5, [(1, []), (1, [5, 5])]),
    5: (1, 0, [(2, [])]),
}
REITERATING = {1: (6, 2, [(1, [2]), (1, [1])]), 2: (2, 0, [(2, [])])}
HUGE = {
    1: (40, 0, [(2, [3, 3]), (1, [1, 2, 2])]),
    2: (20, 3, [(2, [4]), (1, [2, 3, 3])]),
    3: (8, 4, [(2, [4, 4])]),
    4: (3, 0, [(3, [])]),
}


def write_automaton(folder, macrostates, order):
    text = f"format = 1\n[automaton]\nreiteration_order = {order}\n"
    for age, (repeats, then, unit) in macrostates.items():
        microstates = ", ".join(f"{{ repeats = {n}, buds = {buds} }}" for n, buds in unit)
        text += f"[[automaton.macrostate]]\nphysiological_age = {age}\nrepeats = {repeats}\n"
        text += f"microstates = [{microstates}]\n" + (f"then = {then}\n" if then else "")
    (folder / "automaton.toml").write_text(text)
    return folder / "automaton.toml"


@pytest.mark.parametrize(
    ("macrostates", "order", "counts"),
    [
        (RAUH, 0, {0: 0, 1: 6, 2: 36, 3: 142, 5: 1068, 10: 13038, 15: 30638, 20: 37828, 25: 37828}),
        (REITERATING, 2, {1: 2, 2: 8, 3: 22, 6: 160, 10: 726, 30: 1720}),
        (HUGE, 3, {5: 2156, 15: 2976780, 20: 21421531, 40: 1677829248, 60: 14022546477}),
    ],
)
def test_known_counts(tmp_path, macrostates, order, counts):
    path = write_automaton(tmp_path, macrostates, order)
    assert {age: info(path, "--age", age)["internodes"] for age in counts} == counts


@pytest.mark.memory
def test_billions_are_counted_and_refused_without_being_built(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (50_000_000,) * 2)

    path = write_automaton(tmp_path, HUGE, 3)
    assert "at most 18.000 m" in florigen("info", path, "--age", 60, preexec_fn=cap)
    message = refusal("generate", path, "--age", 60, "-o", tmp_path / "x.glb", preexec_fn=cap)
    for word in ("14022546477 internodes", "limit is 200000000", "lower --age"):
        assert word in message
    assert list(tmp_path.iterdir()) == [path]


def test_a_cut_that_is_too_costly_is_refused(tmp_path):
    command = (
        "generate",
        write_automaton(tmp_path, HUGE, 3),
        "--age",
        20,
        "-o",
        tmp_path / "x.glb",
    )
    message = refusal(*command, "--set", "instancing=none")
    assert "triangles, and the limit is 20000000" in message
    assert 'instancing = "cheapest"' in message


def test_too_many_individuals_are_refused(tmp_path):
    path = write_automaton(tmp_path, HUGE, 3)
    message = refusal("info", path, "--age", 60, "--set", "automaton.shared_from=5")
    assert "too large to grow" in message
    assert "automaton.shared_from" in message


def test_size_of_an_upright_stem(tmp_path):
    facts = info(write_automaton(tmp_path, {1: (4, 0, [(3, [])])}, 0), "--age", 9)
    assert facts["height"] == pytest.approx(1.2)
    assert facts["radius"] == pytest.approx(0, abs=1e-9)
    assert (facts["leaves"], facts["flowers"], facts["substructures"]) == (12, 0, 1)


def test_plain_info_says_what_json_does():
    lines = dict(line.split(maxsplit=1) for line in florigen("info", BUSH).splitlines())
    facts = info(BUSH)
    assert int(lines["leaves"]) == facts["leaves"]
    assert lines["height"] == f"{facts['height']:.3f} m"


def test_every_birch_is_full_size_and_its_own():
    birches = [info("birch", "--seed", seed) for seed in range(8)]
    for birch in birches:
        assert 15 <= birch["height"] <= 20
        assert birch["leaves"] >= 100_000
    assert len({birch["internodes"] for birch in birches}) == len(birches)


def test_a_tree_that_weighs_its_light_less_often_is_still_one_history(tmp_path):
    old = generate(tmp_path / "old.str", "oak", "--age=47")
    for age in (44, 45, 46):
        assert info(old, "--age", age) == info("oak", "--age", age)
