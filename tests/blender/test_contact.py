"""Organs keep out of each other. Blender's overlap test counts the crossings."""

import numpy as np
import pytest
from crossings import count_crossings
from florigen.engine.glb import read_glb
from running import generate

NO_CONTACT = "--set=contact.scope=none"


def whole(tmp_path, *options):
    # Hairs are many triangles once nothing is instanced, and are not counted.
    file = read_glb(generate(tmp_path / "x.glb", *options, "--set=instancing=none", "hair.kind=[]"))
    return file, file.prototypes[0].parts


def share_within_twigs(file):
    crossing = leaves = 0
    for twig in file.prototypes:
        found, copies = (
            count_crossings(file, twig.parts),
            len(twig.instances.scales) if twig.instances else 1,
        )
        crossing, leaves = crossing + copies * found.crossing_leaves, leaves + copies * found.leaves
    return crossing / leaves


def test_the_count_finds_the_crossings_of_a_plant_without_contact(tmp_path):
    found = count_crossings(*whole(tmp_path, "tomato", NO_CONTACT))
    assert found.crossing_leaves > 0.3 * found.leaves
    assert found.crossed_blossoms > 0.2 * found.blossoms


@pytest.mark.parametrize(
    "name",
    ["gardenia", "ivy", "lily", "monstera", "orchid", "soda_apple", "sunflower", "tomato"],
)
def test_nothing_crosses_a_flower_or_a_fruit_and_few_leaves_each_other(tmp_path, name):
    found = count_crossings(*whole(tmp_path, name))
    assert found.crossed_blossoms == 0
    assert found.crossing_leaves <= 0.02 * found.leaves


@pytest.mark.parametrize("name", ["birch", "box", "maple", "willow"])
def test_few_leaves_cross_within_a_twig_and_twigs_stay_instances(tmp_path, name):
    plain, file = (
        read_glb(generate(tmp_path / "x.glb", name, *more)) for more in ([NO_CONTACT], [])
    )
    assert share_within_twigs(file) <= 0.05
    stored = [
        sum(len(p.triangles) for each in f.prototypes for p in each.parts) for f in (plain, file)
    ]
    assert stored[1] < 1.15 * stored[0]


@pytest.mark.parametrize("plant", [("tomato",), ("gardenia", "--set=contact.scope=twig")])
def test_leaves_keep_out_of_a_wall(tmp_path, plant):
    wall = "--set=obstacle=[{shape='box', position=[1.2, 0, 2], size=[2, 9, 4]}]"
    shares = []
    for more in ([NO_CONTACT], []):
        file, parts = whole(tmp_path, *plant, wall, *more)
        leaves = next(p for p in parts if file.materials[p.material]["name"] == "leaf")
        shares.append(np.mean(leaves.positions[:, 0] > 0.205))
    assert shares[0] > 0.002
    assert shares[1] < shares[0] / 20


def test_a_melon_rests_on_the_slab_below_it(tmp_path):
    slab = "--set=obstacle=[{shape='cylinder', position=[0, 0, 0], size=[6, 6, 0.06]}]"
    file, parts = whole(tmp_path, "watermelon", slab)
    fruit = next(p for p in parts if file.materials[p.material]["name"].endswith("fruit"))
    heights = [fruit.positions[fruit.organ_ids == each, 2] for each in np.unique(fruit.organ_ids)]
    lowest = [each.min() for each in heights if np.ptp(each) > 0.12]
    assert len(lowest) >= 2
    assert 0.022 < min(lowest) <= np.median(lowest) < 0.05
