"""Every species of the library works, and has the sizes and the floral parts of its kind."""

import json
import math
import os
import tomllib
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from florigen.engine.glb import read_glb
from meshes import pieces_of
from running import CHECKOUT, florigen, generate, info
from sweep.subjects import Subject
from sweep.trials import Judge, Trial
from test_growth_files import point, rows_of

NAMES = sorted(path.stem for path in (CHECKOUT / "samples/species").glob("*.toml"))
# Sepals, petals and stamens. Tepals count as petals, and an orchid's stamen is part of its column.
FLORAL_PARTS = {
    "cherry": (5, 5, 24),
    "fennel": (0, 5, 5),
    "lily": (0, 6, 6),
    "orchid": (0, 6, 0),
    "soda_apple": (5, 5, 5),
    "tomato": (5, 5, 5),
    "tulip": (0, 6, 6),
}
# In metres, to the highest organ.
HEIGHTS = {
    "fennel": (1.2, 2.2),
    "gardenia": (0.4, 1.5),
    "grass": (0.8, 1.5),
    "lily": (0.8, 1.2),
    "lotus": (0.9, 1.6),
    "lupin": (0.8, 1.5),
    "orchid": (0.5, 1),
    "sunflower": (1.2, 2.5),
    "tulip": (0.35, 0.5),
}


@cache
def values(name):
    return tomllib.loads(florigen("resolve", name))


def test_the_library_has_a_latin_name_for_each_species():
    assert [each["name"] for each in json.loads(florigen("list", "--json"))] == NAMES
    assert len({values(name)["latin_name"] for name in NAMES} - {""}) == len(NAMES) == 29


def floral_parts_of(flower, whorls):
    """Each is a separate piece of the mesh, and its UVs say which column of the maps it is from.

    There is a column for each whorl, and then a quarter column whose second sixth is a filament's.
    """
    _, first_vertices = np.unique(pieces_of(flower.triangles), return_index=True)
    columns = flower.uvs[first_vertices, 0] * (len(whorls) + 0.25)
    kinds = [whorls[int(column)]["kind"] for column in columns if column < len(whorls)]
    stamens = np.count_nonzero((columns - len(whorls)) // (0.25 / 6) == 1)
    return kinds.count("sepal"), kinds.count("petal"), stamens


@pytest.mark.parametrize("name", FLORAL_PARTS)
def test_a_flower_has_the_parts_of_its_family(tmp_path, name):
    young = f"--age={min(values(name)['age'], 10)}"
    plant = read_glb(generate(tmp_path / "x.glb", name, young, "--set=instancing=leaves"))
    counts = [
        floral_parts_of(part, values(name)["flower"]["whorl"])
        for prototype in plant.prototypes
        for part in prototype.parts
        if plant.materials[part.material]["name"] == "flower"
    ]
    # A flower that is over has shed its petals.
    assert max(counts) == FLORAL_PARTS[name]


@pytest.mark.parametrize("name", HEIGHTS)
def test_any_seed_of_a_herb_flowers_at_its_height(tmp_path, name):
    low, high = HEIGHTS[name]
    for seed in range(1, 7):
        rows = rows_of(generate(tmp_path / "x.csv", name, "--seed", seed))
        assert low < max(float(row["z"]) for row in rows) < high
        assert any(row["kind"] == "flower" for row in rows)


@pytest.mark.parametrize(("name", "is_opposite"), [("maple", 1), ("gardenia", 1), ("lily", 0)])
def test_leaves_are_opposite_or_alternate(tmp_path, name, is_opposite):
    nodes = {}
    for row in rows_of(generate(tmp_path / "x.csv", name, "--age", 4, "--day", 200)):
        if row["kind"] == "leaf":
            nodes.setdefault(row["parent"], []).append(point(row, "x", "y", "z"))
    assert {len(each) for each in nodes.values()} == {1 + is_opposite}
    assert max(math.dist(each[0], each[-1]) for each in nodes.values()) < 0.02


@pytest.mark.parametrize("name", [each for each in NAMES if each != "saguaro"])
def test_a_species_has_leaves_above_the_ground_from_its_first_cycle(tmp_path, name):
    day = ["--day=170"] if name == "cherry" else []  # it is shown before its leaves come
    for age in (0.3, 1, 1.5, 2):
        rows = rows_of(generate(tmp_path / "x.csv", name, "--age", age, *day))
        leaves = [row for row in rows if row["kind"] == "leaf" and float(row["z"]) > 0]
        assert sum(float(row["length"]) for row in leaves) > 0.01, age


def test_a_spruce_bears_no_cones_until_it_is_twenty(tmp_path):
    assert info("spruce", "--age=20")["fruits"] == 0 < info("spruce", "--age=30")["fruits"]


def test_melons_lie_on_their_sides(tmp_path):
    for seed in range(1, 5):
        rows = rows_of(generate(tmp_path / "x.csv", "watermelon", "--seed", seed))
        assert max(float(row["dz"]) for row in rows if row["kind"] == "fruit") < 0.5


def trials_of(name):
    age = values(name)["age"]
    young = min(age, 10)
    draft = {"quality": "draft", "age": young}
    shot = draft | {"animation.frames": 12, "wind.speed": 3}
    return [
        *(draft | {"age": each} for each in (0, 0.5, 1, 2.5, age / 2, 2 * age)),
        *(draft | {"day": day} for day in range(5, 366, 30)),
        *({"quality": each, "age": young} for each in ("preview", "film")),
        *(shot | {"animation.animate": act} for act in ("wind", "growth", "seasons fall")),
        shot | {"animation.animate": "bloom fall"},
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_species_works_at_every_age_day_and_quality_and_in_every_shot(name):
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        *outcomes, bloom = pool.map(Judge(), [Trial(Subject(name, s)) for s in trials_of(name)])
    assert [f"{e.trial}: {e.fault or e.refusal}" for e in outcomes if not e.digest] == []
    has_flowers = name not in ("birch", "box", "fern", "maple", "oak", "pine", "spruce", "willow")
    has_flowers &= name not in ("agave", "bamboo", "fan_palm", "ivy", "monstera", "saguaro")
    assert bloom.digest or ("flower" in bloom.refusal and not has_flowers)
