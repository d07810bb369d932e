"""A scene's rules, its trees among their neighbours, and single copies."""

import json

import numpy as np
import pytest
from florigen.engine.glb import read_glb
from running import CHECKOUT, florigen, generate, refusal

GLADE = CHECKOUT / "tests/data/glade.toml"
HEAD = 'format = 1\nquality = "draft"\ninstances = 0\n'
ROWS = [[3 * x, 3 * y, 0] for x in range(-2, 3) for y in range(-2, 3)]
WOOD = f'[[plant]]\nspecies = "maple"\nage = 26\nscale = 1\nplaces = {[*ROWS, [30, 0, 0]]}\n'


def scene_of(tmp_path, text):
    (path := tmp_path / "scene.toml").write_text(f"{HEAD}terrain.width = 80\n{text}")
    return path


def plants_of(tmp_path, text, name):
    file = read_glb(generate(tmp_path / "x.glb", scene_of(tmp_path, text)))
    return [each for each in file.prototypes if each.name.startswith(name)]


def points_of_copy(prototypes, foot):
    """From its foot, in the scene's axes."""
    for each in prototypes:
        for row in np.flatnonzero((each.instances.translations[:, :2] == foot).all(axis=1)):
            points = np.concatenate([part.positions for part in each.parts])
            w, *axis = each.instances.rotations[row]
            return points + 2 * np.cross(axis, np.cross(axis, points) + w * points)
    raise LookupError(foot)


def test_a_tree_is_broad_alone_one_sided_at_an_edge_and_drawn_up_inside(tmp_path):
    trees = plants_of(tmp_path, WOOD, "maple")
    alone, inside, east, south = (
        points_of_copy(trees, foot) for foot in ((30, 0), (0, 0), (6, 0), (0, -6))
    )

    def width(points):
        return np.quantile(np.hypot(points[:, 0], points[:, 1]), 0.9)

    def crown_base(points):
        return np.quantile(points[:, 2], 0.2) / points[:, 2].max()

    assert width(inside) < 0.8 * width(alone)
    assert crown_base(inside) > 1.2 * crown_base(alone)
    assert min(east[:, 0].mean(), -south[:, 1].mean()) > 0.1 * width(alone)


def test_undergrowth_goes_by_the_light(tmp_path):
    def distances(rule):
        turf = f'[[plant]]\nspecies = "stage/turf"\ncount = 300\nreach = 18\n{rule}'
        tufts = plants_of(tmp_path, WOOD + turf, "turf")
        return np.abs(np.concatenate([each.instances.translations for each in tufts])).max(axis=1)

    assert distances("most_light = 0.5").max() < 12
    assert distances("least_light = 0.7").min() > 6


def test_a_copy_is_found_and_grows_by_itself(tmp_path):
    copy = json.loads(florigen("copy", scene_of(tmp_path, WOOD), "--at=28,1"))
    assert (copy["plant"], copy["position"][:2], copy["scale"]) == (1, [30, 0], 1)
    assert (copy["species"]["name"], copy["species"]["age"]) == ("maple", 26)
    inside = json.loads(florigen("copy", tmp_path / "scene.toml", "--at=0,0"))
    assert inside["species"]["light"]["stand_spacing"] > copy["species"]["light"]["stand_spacing"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("copy", "tulip", "--at=0,0"), "scene"),
        (("copy", GLADE, "--at=0"), "--at"),
        (("copy", GLADE, "--at=0,0", "--plant=3"), "--plant"),
        (("info", GLADE, "--set=plant.2.near=[{plant = 7}]"), "plant.2.near.1.plant = 7"),
        (("info", GLADE, "--set=plant.2.near=[{least = 1}]"), "plant.2.near.1"),
        (("info", GLADE, "--set=plant.1.least_light=0.9", "plant.1.most_light=0.1"), "at least"),
        (("info", GLADE, "--set=plant.1.neighbours=together"), "24"),
        (("info", GLADE, "--set=plant.1.least_height=99", "plant.2.count=0"), "least_height"),
    ],
)
def test_what_cannot_be_is_refused(arguments, message):
    assert message in refusal(*arguments)
