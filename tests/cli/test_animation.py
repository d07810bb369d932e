"""Bloom and fall, as they stand in the file."""

import json

import jsonschema
import numpy as np
import pytest
from florigen.engine.glb import read_glb
from running import BUSH, CHECKOUT, generate, gltf_json, info, read_independently, refusal

FIVE = {"tulip": 6, "lily": 6, "gardenia": 22, "lotus": 21, "orchid": 6}
STORM = ("cherry", "--age=12", "--quality=draft", "--set=fall.count=1500", "fall.litter=3000")


def shot(tmp_path, *arguments):
    return read_glb(generate(tmp_path / "x.glb", *arguments)).animation


def petals(animation):
    found = [single for single in animation.singles if single.name.startswith("petal")]
    assert found
    return found


def turned(rotation, points):
    real, axis = rotation[0], rotation[1:]
    return points + 2 * np.cross(axis, np.cross(axis, points) + real * points)


def fallen_points(petal, sample):
    shape = (petal.part.positions + petal.morph.offsets[-1]) * petal.instances.scales[0]
    return turned(petal.flight.rotations[sample], shape) + petal.flight.translations[sample]


def release_time(petal):
    moved = np.linalg.norm(petal.flight.translations - petal.instances.translations, axis=1)
    return petal.flight.times[np.argmax(moved > 1e-5) - 1]


@pytest.mark.parametrize("name", FIVE)
def test_every_petal_blooms_wilts_falls_and_lies_on_the_ground(tmp_path, name):
    animation = shot(tmp_path, name, "--animate", "bloom", "fall", "--quality=draft")
    assert len(petals(animation)) == FIVE[name] * info(name, "--day=0")["flowers"]
    for petal in petals(animation):
        assert (petal.morph.stages[0], petal.morph.stages[-1]) == (0, 1.5)
        assert (np.diff(petal.morph.shapes) >= 0).all()
        wilted = petal.morph.times[np.argmax(petal.morph.shapes)]
        assert wilted <= release_time(petal) + 1 / 24
        # It starts where it grew, and no faster than it would drop.
        path = petal.flight.translations
        assert path[0] == pytest.approx(petal.instances.translations[0], abs=1e-5)
        assert abs(petal.flight.rotations[0] @ petal.instances.rotations[0]) > 1 - 1e-5
        steps = np.linalg.norm(np.diff(path, axis=0), axis=1)
        assert steps[steps > 1e-5][0] < 0.55 * 9.8 / 24**2
        assert min(fallen_points(petal, i)[:, 2].min() for i in range(len(path))) > -1e-5
        assert fallen_points(petal, -1)[:, 2].min() < 0.003
        assert steps[-1] == 0


def test_outer_petals_open_first_and_fall_first(tmp_path):
    one_flower = petals(shot(tmp_path, "lotus", "--animate", "bloom", "fall", "--quality=draft"))[
        :21
    ]
    starts = [petal.morph.times[np.argmax(petal.morph.shapes > 0)] for petal in one_flower]
    assert (np.diff(starts) > 0).all()
    assert (np.diff([release_time(petal) for petal in one_flower]) >= 0).all()


def test_a_spike_opens_from_the_bottom(tmp_path):
    flowers = [h for h in shot(tmp_path, "orchid", "--animate=bloom").singles if "flower" in h.name]
    flowers.sort(key=lambda flower: flower.instances.translations[0, 2])
    opened = [flower.morph.times[np.argmax(flower.morph.shapes)] for flower in flowers]
    assert np.corrcoef(opened, range(len(opened)))[0, 1] > 0.9


def test_a_fall_starts_from_the_still_of_its_day(tmp_path):
    still = read_independently(generate(tmp_path / "still.glb", "lily"))
    falling = read_independently(generate(tmp_path / "x.glb", "lily", "--animate=fall"))
    assert falling["min"] + falling["max"] == pytest.approx(still["min"] + still["max"], abs=1e-5)
    # The buds keep their petals.
    assert 0 < len(petals(read_glb(tmp_path / "x.glb").animation)) < 6 * info("lily")["flowers"]


def test_the_wind_carries_petals_its_way(tmp_path):
    def landing(*options):
        """The mean over a few seeds, since one tulip's petals all meet the same gust."""
        shots = [
            shot(tmp_path, "tulip", "--animate=fall", "--quality=draft", f"--seed={seed}", *options)
            for seed in (1, 2, 3)
        ]
        return np.mean(
            [petal.flight.translations[-1] for each in shots for petal in petals(each)], axis=0
        )

    calm, breeze, strong = (landing(f"--wind={speed}")[0] for speed in (0, 3, 8))
    assert calm + 0.1 < breeze < strong - 1
    assert landing("--wind=8", "--set=wind.direction=90")[1] > 1


def test_the_frame_rate_does_not_change_the_shot(tmp_path):
    def paths(fps):
        animation = shot(tmp_path, "tulip", "--animate=fall", "--wind=2", f"--fps={fps}")
        assert animation.frames == 6 * fps
        flights = [petal.flight for petal in petals(animation)]
        times = np.arange(0, 6, 1 / 12)
        return np.array(
            [np.interp(times, f.times, way) for f in flights for way in f.translations.T]
        )

    assert paths(24) == pytest.approx(paths(60), abs=1e-4)


def test_petals_land_on_an_obstacle(tmp_path):
    table = 'obstacle=[{shape="box", position=[0, 0, 0.1], size=[3, 3, 0.2]}]'
    for petal in petals(shot(tmp_path, "tulip", "--animate=fall", "--set", table)):
        assert fallen_points(petal, -1)[:, 2].min() == pytest.approx(0.2, abs=0.002)


def test_petals_fall_to_the_floor_unless_a_ground_is_in_the_way(tmp_path):
    def lowest(*options):
        fallen = petals(
            shot(
                tmp_path,
                "tulip",
                "--animate=fall",
                "--quality=draft",
                "--set=fall.floor=-3",
                *options,
            )
        )
        return [fallen_points(petal, -1)[:, 2].min() for petal in fallen]

    assert lowest() == pytest.approx([-3] * 6, abs=2e-3)
    assert lowest(f"--set=fall.ground={CHECKOUT / 'tests/data/slab.obj'}") == pytest.approx(
        [0] * 6, abs=2e-3
    )


def test_litter_lies_on_an_obstacle_and_not_within_it(tmp_path):
    bench = "obstacle=[{shape='box',position=[2.2,0,0.15],size=[4,8,0.3]}]"
    path = generate(tmp_path / "x.glb", BUSH, "--day=330", f"--set={bench}")
    litter = (each for each in read_glb(path).prototypes if each.name.startswith("litter"))
    x, _, z = np.concatenate([each.instances.translations for each in litter]).T
    assert 10 < (x > 0.2).sum() < len(x) - 10
    assert z == pytest.approx(0.3 * (x > 0.2), abs=0.02)


def test_other_readers_keep_a_flower_on_its_resting_stem_until_its_petals_fall(tmp_path):
    options = "--animate=fall wind", "--wind=4", "--quality=draft"
    path = generate(tmp_path / "x.glb", "tulip", *options)
    singles = read_glb(path).animation.singles
    assert len(singles) == 1 + FIVE["tulip"]
    for each in singles:
        assert each.instances.bones[0] > 0
        assert (each.flight is not None) == (each.role == "petals")
        if each.flight:
            rest, is_attached = (
                each.instances.translations[0],
                each.flight.times <= each.release / 24,
            )
            assert np.abs(each.flight.translations[is_attached] - rest).max() < 1e-5
            assert each.flight.translations[-1, 2] < 0.05


def test_a_storm_is_tracks_that_start_at_the_blossoms(tmp_path):
    instanced = shot(tmp_path, *STORM, "--animate=fall").instanced
    assert len(gltf_json(tmp_path / "x.glb")["nodes"]) < 300
    stalks = np.concatenate([each.instances.translations for each in instanced if not each.tracks])
    falling = [each for each in instanced if each.tracks]
    assert 1000 < sum(len(each.instances.ids) for each in falling) == 5 * len(stalks) <= 1500
    for each in falling:
        ends = np.cumsum(each.tracks.counts)
        starts = each.tracks.translations[ends - each.tracks.counts]
        assert starts == pytest.approx(each.instances.translations, abs=1e-5)
        assert np.linalg.norm(starts[:, None] - stalks, axis=2).min(axis=1).max() < 0.06
        assert each.tracks.translations[ends - 1, 2].max() < 0.012


@pytest.mark.slow
def test_the_cherry_sheds_ten_thousand_petals(tmp_path):
    instanced = shot(tmp_path, "cherry", "--animate=fall", "--frames=24").instanced
    assert sum(len(each.tracks.counts) for each in instanced if each.tracks) >= 10_000


@pytest.mark.parametrize(
    "arguments",
    [
        ("tulip", "--animate", "bloom", "fall"),
        ("tulip", "--animate", "bloom", "fall", "--frames=1"),
        ("tulip", "--animate=fall", "--day=116", "--fps=29.97", "--view=diagram"),
        ("lupin", "--animate", "bloom", "fall", "--quality=draft", "--frames=30"),
        (*STORM, "--animate=fall", "--frames=20"),
    ],
)
def test_shots_are_valid_and_the_same_at_any_thread_count(tmp_path, arguments):
    path = generate(tmp_path / "x.glb", *arguments, "--threads=1")
    assert path.read_bytes() == generate(tmp_path / "y.glb", *arguments, "--threads=3").read_bytes()
    assert read_independently(path)["issues"] == []
    gltf = gltf_json(path)
    nodes = [node for node in gltf["nodes"] if "FLORIGEN_crowd" in node.get("extensions", {})]
    assert nodes or gltf["animations"]
    schema = json.loads((CHECKOUT / "formats/extensions/FLORIGEN_crowd.schema.json").read_text())
    for node in nodes:
        assert "targets" not in gltf["meshes"][node["mesh"]]["primitives"][0]
        jsonschema.validate(node["extensions"]["FLORIGEN_crowd"], schema)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((BUSH, "--animate=bloom"), "has no flower at age"),
        (("tulip", "--animate=fall", "--day=85"), "no open flower with petals at age 1 on day 85"),
        (("tulip", "--set=flower.whorl.1.patch=[{}, {}, {}, {}]"), "needs a length"),
        (("tulip", "--animate=dance"), "must be any of bloom, fall, seasons, growth and wind"),
        (("tulip", "--animate=fall", "--wind=-1"), "from 0 to 40 m/s"),
        (("tulip", "--animate=fall", "--fps=0"), "from 1 to 240"),
        (("tulip", "--animate=fall", "--frames=1.5"), "whole number"),
        ((*STORM, "fall.count=9000", "--animate=fall", "--frames=20000"), "lower fall.count"),
    ],
)
def test_a_shot_that_cannot_be_had_is_refused(tmp_path, arguments, words):
    assert words in refusal("generate", *arguments, "-o", tmp_path / "x.glb")
    assert list(tmp_path.iterdir()) == []
