"""The trees, the architectural models and the inflorescences have their marks."""

import math
from collections import Counter
from functools import cache

import pytest
from running import CHECKOUT, generate, info, read_independently
from test_growth_files import point, rows_of

# Sapling, young and old ages, and the height of the mature tree.
TREES = {
    "birch": (4, 15, 65, (15, 20)),
    "cherry": (5, 15, 65, (7, 12)),
    "maple": (5, 15, 80, (11, 18)),
    "oak": (5, 20, 110, (12, 20)),
    "pine": (5, 15, 120, (16, 24)),
    "spruce": (5, 15, 80, (15, 24)),
    "willow": (4, 15, 60, (9, 15)),
}
SMALL = [
    f"{path.parent.name}/{path.stem}"
    for folder in ("models", "inflorescences")
    for path in sorted((CHECKOUT / "samples" / folder).glob("*.toml"))
]
facts = cache(info)


@pytest.fixture
def organs(tmp_path):
    def table(plant, *options):
        rows = rows_of(generate(tmp_path / "x.csv", plant, *options))
        for row in rows:
            row["bearer"] = rows[int(row["parent"]) - 1]
        return rows

    return table


def of_kind(rows, kind):
    return [row for row in rows if row["kind"] == kind]


@pytest.mark.parametrize("name", TREES)
def test_a_tree_grows_from_sapling_to_full_size(name):
    sapling, young, _, (low, high) = TREES[name]
    assert 1 < facts(name, "--age", sapling)["height"] < 3.5
    assert 4 < facts(name, "--age", young)["height"] < 12
    assert low <= facts(name)["height"] <= high
    assert facts(name, "--day", 200)["leaves"] >= 100_000


@pytest.mark.slow
@pytest.mark.parametrize("name", TREES)
def test_an_old_tree_is_larger_still(name):
    old = facts(name, "--age", TREES[name][2], "--day", 200)
    assert 1.1 < old["height"] / facts(name)["height"] < 2
    # A closed crown gains no more leaves, and may lose a limb.
    assert old["leaves"] > 0.85 * facts(name, "--day", 200)["leaves"]


def test_an_oak_of_seventy_has_a_million_leaves():
    assert facts("oak", "--age", 70)["leaves"] > 1_000_000


@pytest.mark.parametrize("name", TREES)
def test_a_young_tree_makes_a_valid_file(tmp_path, name):
    in_leaf = (name, "--age", 9, "--day", 200)
    found = read_independently(generate(tmp_path / "x.glb", *in_leaf))
    assert found["issues"] == []
    assert found["organs"]["leaf"] == pytest.approx(facts(*in_leaf)["leaves"], rel=1e-4)


def test_a_tree_in_a_stand_has_a_long_bare_trunk(organs):
    def crown(*options):
        leaves = of_kind(organs("maple", "--age", 26, *options), "leaf")
        heights = sorted(float(leaf["z"]) for leaf in leaves)
        radii = sorted(math.hypot(*point(leaf, "x", "y")) for leaf in leaves)
        return heights[len(leaves) // 50] / heights[-1], radii[-len(leaves) // 50]

    (open_base, open_radius), (base, radius) = crown(), crown("--set", "light.stand_spacing=4")
    assert base > max(0.45, 2 * open_base)
    assert radius < 0.8 * open_radius


@pytest.mark.parametrize("name", SMALL)
def test_a_small_sample_makes_a_valid_file(tmp_path, name):
    found = read_independently(generate(tmp_path / "x.glb", name, "--quality", "draft"))
    assert found["issues"] == []
    flowers = sum(count for kind, count in found["organs"].items() if "flower" in kind)
    assert flowers == facts(name)["flowers"]


def test_shedding_makes_the_count_rise_and_fall():
    at_5, at_10, at_15, at_20 = (
        facts("models/kang", "--age", age)["internodes"] for age in (5, 10, 15, 20)
    )
    assert at_5 < at_20 < at_10 < at_15


def test_corner_is_one_axis_with_lateral_flowers_of_two_sexes(organs):
    rows = organs("models/corner")
    assert max(Counter(row["parent"] for row in of_kind(rows, "internode")).values()) == 1
    assert of_kind(rows, "male_flower")
    assert of_kind(rows, "female_flower")


def test_leeuwenberg_forks_wherever_it_flowers(organs):
    rows = organs("models/leeuwenberg", "--set", "flower.lifespan=0")
    borne = Counter(row["parent"] for row in of_kind(rows, "internode"))
    assert {node for node, count in borne.items() if count > 1} <= {
        flower["parent"] for flower in of_kind(rows, "flower")
    }
    assert max(borne.values()) == 3


@pytest.mark.parametrize(
    ("model", "level", "rhythmic"),
    [
        ("rauh", False, True),
        ("attims", False, False),
        ("massart", True, True),
        ("roux", True, False),
    ],
)
def test_the_four_monopodial_models(organs, model, level, rhythmic):
    internodes = of_kind(organs(f"models/{model}"), "internode")
    branches = [row for row in internodes if row["physiological_age"] == "2"]
    rises = [float(row["dz"]) for row in branches if row["growth_age"] == "1"]
    assert (sum(rises) / len(rises) < 0.3) == level
    tiers = Counter(r["parent"] for r in branches if r["bearer"]["physiological_age"] == "1")
    assert (min(tiers.values()) > 2) == rhythmic


def test_troll_builds_its_trunk_from_axes_that_all_arch_over(organs):
    internodes = of_kind(organs("models/troll"), "internode")
    bearers = {row["parent"] for row in internodes}
    tips = [row for row in internodes if row["organ"] not in bearers]
    assert max(float(row["dz"]) for row in tips if row["physiological_age"] == "1") < 0.7
    assert facts("models/troll")["height"] > facts("models/troll")["radius"]


@pytest.mark.parametrize(
    ("name", "bearing_orders", "spread"),
    [
        ("raceme", 1, True),
        ("spike", 1, True),
        ("umbel", 1, False),
        ("head", 1, False),
        ("panicle", 2, True),
        ("compound_umbel", 1, True),
        ("cyme", 1, True),
    ],
)
def test_where_an_inflorescence_bears_its_flowers(organs, name, bearing_orders, spread):
    flowers = of_kind(organs(f"inflorescences/{name}"), "flower")
    assert len(flowers) >= 15
    assert len({flower["physiological_age"] for flower in flowers}) == bearing_orders
    places = [point(flower, "x", "y", "z") for flower in flowers]
    assert (max(math.dist(place, places[0]) for place in places) > 0.04) == spread
