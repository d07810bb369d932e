"""Stems that do not thicken, fleshy leaves, fans, slit blades and pots."""

import numpy as np
import pytest
from directing import edits
from florigen.engine.glb import read_glb
from meshes import pieces_of
from running import generate, info, triangles_in
from test_climbing import columns
from test_growth_files import rows_of


def of_kind(tmp_path, kind, *options):
    return [row for row in rows_of(generate(tmp_path / "x.csv", *options)) if row["kind"] == kind]


def parts_named(tmp_path, name, *options):
    file = read_glb(generate(tmp_path / "x.glb", *options, "--set=instancing=leaves"))
    parts = (part for each in file.prototypes for part in each.parts)
    return [part for part in parts if file.materials[part.material]["name"] == name]


def area_and_volume(part):
    a, b, c = part.positions[part.triangles].transpose(1, 0, 2)
    faces = np.cross(b - a, c - a)
    return np.linalg.norm(faces, axis=1).sum() / 2, np.sum(faces * a) / 6


@pytest.mark.parametrize("name", ["coconut", "fan_palm"])
def test_a_palm_grows_taller_and_no_thicker(name):
    young, old = (info(name, f"--age={age}") for age in (15, 60))
    assert old["height"] > 2 * young["height"]
    assert old["trunk_diameter"] == pytest.approx(young["trunk_diameter"], rel=1e-6)


def test_nuts_hang_only_under_the_crown(tmp_path):
    for age in (15, 40):
        heights = columns(of_kind(tmp_path, "fruit", "coconut", f"--age={age}"), "z")
        assert len(heights) > 5
        assert heights.min() > info("coconut", f"--age={age}")["height"] - 2.5


def test_a_fruit_drops_at_the_end_of_its_lifespan():
    counts = [info("tomato", f"--set=flower.fruit.lifespan={n}")["fruits"] for n in (1, 3, 0)]
    assert 0 < counts[0] < counts[1] < counts[2]


def test_a_frond_has_its_two_hundred_leaflets(tmp_path):
    frond = parts_named(tmp_path, "leaf", "coconut", "--quality=draft")[0]
    # And a petiole and a rachis.
    assert len(set(pieces_of(frond.triangles))) == 202


def test_fans_sink_with_age_into_a_skirt(tmp_path):
    heights, rises = columns(of_kind(tmp_path, "leaf", "fan_palm"), "z", "dz").T
    by_age = rises[np.argsort(-heights)]
    assert by_age[:4].min() > 0.85
    assert by_age[60:].max() < -0.6


def test_a_ribbed_stem_has_its_ribs_and_an_areole_on_each_crest(tmp_path):
    options = ("saguaro", "--age=40", "--set=wood.ribs=12", "wood.lean=0", "wood.root_flare=0")
    options += ("automaton.macrostate.1.crookedness=0",)
    wood = np.concatenate(
        [p.positions for n in ("bark", "old bark") for p in parts_named(tmp_path, n, *options)]
    )
    ring = wood[wood[:, 2] == wood[np.abs(wood[:, 2] - 1).argmin(), 2]]
    radii, angles = np.hypot(*ring[:, :2].T), np.arctan2(ring[:, 1], ring[:, 0])
    assert radii.min() / radii.max() == pytest.approx(1 - 0.19, abs=0.005)
    crests = np.exp(1j * angles[radii > 0.999 * radii.max()])
    x, y = columns(of_kind(tmp_path, "areole", *options), "x", "y").T
    assert len(set(np.round(crests, 2))) == 12
    assert np.abs(np.exp(1j * np.arctan2(y, x))[:, None] - crests).min(axis=1).max() < 0.01


def test_a_fleshy_leaf_encloses_a_volume_that_goes_with_its_thickness(tmp_path):
    smooth = ("agave", "--age=3", "--set=leaf.teeth=0", "leaf.spine=0", "contact.scope=none")
    volumes = [
        area_and_volume(parts_named(tmp_path, "leaf", *smooth, f"leaf.thickness={each}")[-1])[1]
        for each in (0.04, 0.08)
    ]
    assert volumes[0] > 0
    assert volumes[1] / volumes[0] == pytest.approx(2, rel=0.15)


def test_a_young_monstera_has_whole_leaves_and_an_old_one_slits_and_holes(tmp_path):
    def areas(age, *more):
        return info("monstera", f"--age={age}", "--set=contact.scope=none", *more)["leaf_area"]

    assert areas(2) == pytest.approx(areas(2, "leaf.slits=0"), rel=0.03)
    assert areas(12) < 0.999 * areas(12, "leaf.holes=0") < 0.9 * areas(12, "leaf.slits=0")


def test_a_plant_starts_from_the_soil_of_its_pot_and_keeps_out_of_it(tmp_path):
    potted = ("monstera", "--set=pot.radius=0.2", "pot.height=0.4")
    [pot] = parts_named(tmp_path, "prop", *potted)
    assert pot.positions.min(axis=0) == pytest.approx([-0.2, -0.2, 0], abs=1e-3)
    x, y, z = columns(of_kind(tmp_path, "internode", *potted), "x", "y", "z").T
    assert z[0] == pytest.approx(0.36)
    assert z[np.hypot(x, y) < 0.19].min() > 0.355


def test_a_clump_spreads_on_its_rhizomes_with_culms_of_an_even_width(tmp_path):
    def feet_and_radii(age):
        rows = of_kind(
            tmp_path,
            "internode",
            "bamboo",
            f"--age={age}",
            "--set=automaton.macrostate.3.lifespan=1",
        )
        x, y, z, radii = columns(
            [r for r in rows if r["physiological_age"] == "2"], "x", "y", "z", "radius"
        ).T
        return np.hypot(x, y)[z < 0.02], radii[z < 0.02], radii[(z > 1.5) & (z < 2)]

    (young, *_), (old, at_foot, higher) = feet_and_radii(3), feet_and_radii(9)
    assert len(old) > 3 * len(young)
    assert old.max() > 1.5 * young.max()
    assert higher.mean() > 0.85 * at_foot.mean()


@pytest.mark.parametrize(
    "name", ["agave", "bamboo", "coconut", "fan_palm", "ivy", "monstera", "saguaro", "wisteria"]
)
def test_a_species_takes_a_size_an_edit_a_budget_and_a_scatter(tmp_path, name):
    young = (name, "--age=6", "--quality=draft")
    grown = info(*young)
    taller = info(*young, f"--set=size.height={1.2 * grown['height']}")
    assert taller["height"] == pytest.approx(1.2 * grown["height"], rel=0.02)
    cut = info(*young, edits({"kind": "prune", "limb": "trunk", "at": 0.5}))
    assert cut["internodes"] < grown["internodes"]
    assert 0 < triangles_in(generate(tmp_path / "x.glb", *young, "--triangles=3000")) <= 3000
    scene = tmp_path / "scene.toml"
    scene.write_text(
        f'format = 1\nquality = "draft"\n[[plant]]\nspecies = "{name}"\n'
        "age = 3\ncount = 5\nvariants = 1"
    )
    file = read_glb(generate(tmp_path / "x.glb", scene, "--animate=wind", "--wind=4", "--frames=4"))
    assert sum(len(each.instances.scales) for each in file.prototypes if each.variant) == 5
