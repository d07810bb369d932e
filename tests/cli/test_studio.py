"""The landscape that `florigen studio` scatters."""

import numpy as np
import pytest
from florigen import InputError
from florigen.pipeline.records import read_records
from running import florigen, refusal

TREE = ("--plant-size=10", "--x=1", "--distance=20", "--height=1.65", "--half-width=0.45")
HERB = ("--plant-size=0.5", "--x=0", "--distance=2", "--height=0.3", "--half-width=0.2")


def scatter(tmp_path, *options):
    """The height of the floor, and each prop's arrays over all of its variants."""
    florigen("studio", *options, "-o", tmp_path / "x.studio")
    header, *props = read_records(tmp_path / "x.studio")
    return header["floor"], {
        prop["name"]: {
            key: np.concatenate([each[key] for each in prop["variants"]])
            for key in ("translations", "scales", "tints")
        }
        for prop in props
    }


@pytest.mark.parametrize(
    ("ground", "names"),
    [
        ("meadow", "turf stalks treeline"),
        ("water", "treeline"),
        ("soil", "earth crumbs turf stalks treeline"),
        ("woodland", "earth litter treeline"),
    ],
)
def test_each_ground_has_its_props_above_the_floor(tmp_path, ground, names):
    floor, props = scatter(tmp_path, *HERB, f"--ground={ground}")
    assert props.keys() == set(names.split())
    for name, prop in props.items():
        assert min(prop["scales"].min(), prop["tints"].min()) > 0
        assert name == "treeline" or prop["translations"][:, 2].min() >= floor


def test_turf_fills_the_view_and_is_densest_near_the_camera(tmp_path):
    x, y, _ = scatter(tmp_path, *TREE)[1]["turf"]["translations"].T
    depths, sides = y + 20, (x - 1) / (0.45 * (y + 20))
    assert (sides.min(), sides.max()) == pytest.approx((-1.15, 1.15), abs=0.01)

    def density(near, far):
        return np.count_nonzero((near < depths) & (depths < far)) / (0.5175 * (far**2 - near**2))

    assert density(3, 8) == pytest.approx(45, rel=0.05)
    assert density(100, 140) < 2


def test_a_bed_of_soil_is_clear_of_turf_and_within_a_closed_hedge(tmp_path):
    _, props = scatter(tmp_path, *HERB, "--ground=soil")
    turf, crumbs, hedge = (props[name]["translations"] for name in ("turf", "crumbs", "treeline"))
    assert np.linalg.norm(turf, axis=1).min() >= 1.8
    assert np.linalg.norm(crumbs, axis=1).max() == pytest.approx(1.15 * 1.8, rel=0.01)
    bearings = np.sort(np.arctan2(hedge[:, 1], hedge[:, 0]))
    assert np.diff(bearings, append=bearings[0] + 2 * np.pi).max() < 0.2


def test_the_file_is_the_same_each_time(tmp_path):
    for name in ("x", "y"):
        florigen("studio", *TREE, "--sun=-117,27", "-o", tmp_path / f"{name}.studio")
    assert (tmp_path / "x.studio").read_bytes() == (tmp_path / "y.studio").read_bytes()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (TREE[:-1], "--half-width is required"),
        ((*TREE[:-1], "--half-width=0"), "--half-width 0: must be from"),
        ((*TREE[:-1], "--half-width=nan"), "--half-width nan: must be from"),
        ((*TREE, "--ground=lava"), "lava not in"),
        ((*TREE, "--sun=10,0"), "an elevation from 1 to 90"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, words):
    assert words in refusal("studio", *options, "-o", tmp_path / "x.studio")
    assert list(tmp_path.iterdir()) == []


def test_a_newer_file_is_refused_by_name(tmp_path):
    path = tmp_path / "x.studio"
    florigen("studio", *TREE, "--ground=water", "-o", path)
    path.write_bytes(path.read_bytes().replace(b'{"format":1}', b'{"format":2}', 1))
    with pytest.raises(InputError, match="format 2 is newer"):
        read_records(path)
