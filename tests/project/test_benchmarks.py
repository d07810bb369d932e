"""The benchmarks' arithmetic and the shape of their output, and never how fast anything is."""

import os
import re
import sys

import pytest
from running import CHECKOUT, attempt, info

from benchmarks.measuring import BenchError, rounds_within, run_process, take_turns
from benchmarks.plants import nearest_age
from benchmarks.report import Target, method, number, rows_under, table
from benchmarks.sections import SECTIONS
from benchmarks.sections.petals import read_rates
from benchmarks.sections.scaling import growth_over_output


def bench(*arguments, **variables):
    env = os.environ | variables | {"PYTHONPATH": os.pathsep.join(("tests", "tests/support"))}
    return attempt("-m", "benchmarks", *arguments, program=sys.executable, env=env, cwd=CHECKOUT)


def figure(cell):
    return float(re.search(r"\d[\d,.]*(e-\d+)?", cell)[0].replace(",", ""))


def rounded(value):
    """A ratio of figures that were each printed with three digits."""
    return pytest.approx(value, rel=0.02)


def test_sides_take_turns_and_each_figure_has_its_own_median():
    calls = []

    def side(name, *runs):
        left = iter(runs)

        def measure():
            calls.append(name)
            return dict(zip("xy", next(left), strict=True))

        return measure

    sides = side("a", (9, 1), (1, 2), (2, 9)), side("b", (5, 0), (6, 0), (4, 0))
    assert take_turns(sides, budget=0, repeats=3) == ([{"x": 2, "y": 2}, {"x": 5, "y": 0}], 3)
    assert "".join(calls) == "ababab"


def test_slow_rounds_are_fewer():
    assert [rounds_within(15, seconds) for seconds in (0.1, 3, 4, 5, 6, 99)] == [5, 5, 3, 3, 1, 1]


def test_a_process_gets_the_added_variables_and_a_failure_has_its_message():
    assert run_process(["sh", "-c", "echo $WORD"], env={"WORD": "leaf"}).output == "leaf\n"
    with pytest.raises(BenchError, match="status 3\nwilted"):
        run_process(["sh", "-c", "echo wilted >&2; exit 3"])


@pytest.mark.parametrize(("leaves", "age"), [(0, 1), (100, 10), (110, 10), (111, 11), (9999, 70)])
def test_the_nearest_age_may_be_on_either_side(leaves, age):
    assert nearest_age(lambda age: age**2, leaves, 70) == age


def test_numbers_have_three_digits_and_counts_all():
    texts = [number(value) for value in (0.01234, 1.0, 9.996, 99.96, 12345.6, 7, 1234567)]
    assert texts == ["0.0123", "1.00", "10.0", "100", "12,346", "7", "1,234,567"]


def test_the_method_says_how_many_runs_there_were():
    texts = [method(1), method(3, 3), method(5, 1)]
    assert texts == ["One run each.", "Medians of 3.", "Medians of 1 to 5 runs."]


def test_a_table_is_found_among_others():
    page = "\n\n".join([table(("a", "b"), [(1, 2)]), "Text.", table(("c", "d"), [("", 0.5)])])
    assert rows_under(page, "c") == [["", "0.500"]]


@pytest.mark.parametrize(
    ("bound", "verdicts"),
    [({"least": 2}, ["short", "met", "met"]), ({"most": 2}, ["met", "met", "short"])],
)
def test_a_target_is_met_on_its_own_side(bound, verdicts):
    assert [Target("", "", value, "s", **bound).cells()[-1] for value in (1, 2, 3)] == verdicts


def test_growth_is_measured_against_the_files():
    assert growth_over_output({"file": 2, "time": 1}, {"file": 10, "time": 10}, "time") == 2


def test_the_petals_rates_are_read():
    output = "in the air: solver, 2 threads       546 frames/s   20.7x\n"
    assert read_rates(output) == [("in the air: solver, 2 threads", 546, 20.7)]


def test_the_help_lists_every_section_and_a_wrong_name_is_refused():
    assert re.findall(r"^  ([a-z-]+)  +[A-Z\d]", bench("--help").stdout, re.M) == [*SECTIONS]
    result = bench("oak", "elm")
    assert (result.returncode, result.stdout) == (2, "")
    assert "no section is named elm" in result.stderr


def test_a_section_that_fails_does_not_stop_the_next(tmp_path):
    result = bench("--quick", "oak", "film", FLORIGEN_EXECUTABLE=str(tmp_path / "absent"))
    assert result.returncode == 1
    assert result.stdout.endswith("not measured: `oak`, `film`.\n")


@pytest.mark.slow
def test_quick_sections_add_up(tmp_path):
    result = bench("--quick", "oak", "import", "limit", FLORIGEN_CACHE=str(tmp_path))
    assert result.returncode == 0, result.stderr
    assert list(tmp_path.iterdir()) == []
    page = result.stdout
    assert len(re.findall("^## ", page, re.MULTILINE)) == 4

    young, old = ([figure(cell) for cell in row] for row in rows_under(page, "age"))
    assert old[1] == info("oak", "--age", old[0])["leaves"]
    assert old[1] / young[1] == pytest.approx(10, rel=0.4)
    stock, ours = (figure(row[2]) for row in rows_under(page, ""))
    for _, _, generating, writing, ratio in rows_under(page, "plant"):
        assert figure(ratio) == rounded(figure(generating) / figure(writing))

    targets = rows_under(page, "work")
    slowest = max(figure(row[-1]) for row in rows_under(page, "plant"))
    expected = [old[2] / young[2], old[4], old[2], stock / ours, slowest]
    assert [figure(row[2]) for row in targets] == rounded(expected)
    for _, _, measured, bound, verdict in targets:
        excess = figure(measured) - figure(bound)
        # A figure that was rounded to its bound may have been on either side.
        if excess:
            assert verdict == ("met" if (excess > 0) == ("at least" in bound) else "short")
