"""An artist's own leaves, flowers, fruit and twigs, from a .glb or an atlas."""

import io
import random

import numpy as np
import pytest
from asset_files import LEAF, TWIG, asset_tables, atlas_of, sheet, write_asset, write_glb
from directing import toml_of
from PIL import Image
from running import (
    BUSH,
    attempt,
    florigen,
    generate,
    info,
    read_independently,
    refusal,
    triangles_in,
)
from sweep.soundness import Glb

FLAT = dict.fromkeys(("fold", "arch", "twist", "wave", "asymmetry", "petiole_length"), 0)


def with_keys(table, **keys):
    values = {key: str(each) if hasattr(each, "name") else each for key, each in keys.items()}
    return f"--set={table}={toml_of(values)}"


def primitives(glb, ending):
    """The arrays of each primitive whose material's name ends so, and the node that shows it."""
    for node in (each for each in glb.gltf["nodes"] if "mesh" in each):
        for each in glb.gltf["meshes"][node["mesh"]]["primitives"]:
            if glb.gltf["materials"][each["material"]]["name"].endswith(ending):
                arrays = {key: glb.arrays[index] for key, index in each["attributes"].items()}
                yield arrays | {"faces": glb.arrays[each["indices"]].reshape(-1, 3)}, node


def copies_of(glb, node):
    instancing = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
    return glb.arrays[instancing["attributes"]["SCALE"]][:, 0] if instancing else np.ones(1)


def area_of(path, ending):
    glb, total = Glb(path.read_bytes()), 0
    for arrays, node in primitives(glb, ending):
        a, b, c = arrays["POSITION"][arrays["faces"]].transpose(1, 0, 2)
        total += (
            np.linalg.norm(np.cross(b - a, c - a), axis=1).sum()
            / 2
            * (copies_of(glb, node) ** 2).sum()
        )
    return total


def loose_leaves(tmp_path, **keys):
    options = with_keys("leaf", **FLAT, **keys), "--set=instancing=leaves", "--quality=preview"
    return Glb(generate(tmp_path / "x.glb", BUSH, "--age=3", *options).read_bytes())


def image_of(glb, material):
    texture = glb.gltf["textures"][material["pbrMetallicRoughness"]["baseColorTexture"]["index"]]
    view = glb.gltf["bufferViews"][glb.gltf["images"][texture["source"]]["bufferView"]]
    return np.asarray(
        Image.open(io.BytesIO(glb.binary[view["byteOffset"] :][: view["byteLength"]]))
    )


@pytest.fixture
def leaf(tmp_path):
    return write_asset(tmp_path / "my leaf.glb", LEAF)


@pytest.fixture
def twig(tmp_path):
    return write_asset(tmp_path / "twig.glb", TWIG)


@pytest.mark.parametrize("instancing", ["cheapest", "none", "leaves"])
def test_each_leaf_is_the_asset_at_the_species_length(tmp_path, leaf, instancing):
    plant = (
        BUSH,
        with_keys("leaf", asset=leaf, length=0.05, **FLAT),
        f"--set=instancing={instancing}",
    )
    found, path = info(*plant), generate(tmp_path / "x.glb", *plant)
    assert found["leaves"] == info(BUSH)["leaves"]
    assert found["leaf_area"] == pytest.approx(found["leaves"] * 0.05 * 0.02, rel=0.01)
    assert area_of(path, "asset Red") == pytest.approx(0.6 * found["leaf_area"], rel=0.01)
    assert area_of(path, "asset Blue") == pytest.approx(0.4 * found["leaf_area"], rel=0.01)


@pytest.mark.parametrize(
    "moved",
    [
        lambda x, y, z: (x, y, z),
        lambda x, y, z: (y, -x, z),
        lambda x, y, z: (-x, -y, z),
        lambda x, y, z: (x, -z, y),
        lambda x, y, z: (30 * x, 30 * (y - 0.05), z),
    ],
    ids=["along y", "along x", "against y", "upright", "large and centred"],
)
def test_however_it_was_modelled_it_points_from_the_stalk_and_faces_as_ours_do(tmp_path, moved):
    shape = [(material, [moved(*each) for each in corners]) for material, corners in LEAF]
    glb = loose_leaves(tmp_path, asset=write_asset(tmp_path / "a.glb", shape))
    tip, _ = next(primitives(glb, "asset Blue"))
    low, high = tip["POSITION"].min(axis=0), tip["POSITION"].max(axis=0)
    assert [*low, *high] == pytest.approx([0, 0.6, -0.2, 0, 1, 0.2], abs=1e-3)
    ours, _ = next(primitives(loose_leaves(tmp_path), "leaf"))
    assert tip["NORMAL"].mean(axis=0) == pytest.approx(ours["NORMAL"].mean(axis=0), abs=0.01)


def test_each_object_comes_equally_often_and_keeps_its_share_of_the_size(tmp_path):
    lengths = np.arange(1, 12)
    asset = write_asset(tmp_path / "a.glb", *([sheet(0, -0.3, 0.3, 0, n)] for n in lengths))
    options = with_keys("leaf", asset=asset, **FLAT), "--set=instancing=leaves"
    glb = Glb(generate(tmp_path / "x.glb", "oak", "--age=10", *options).read_bytes())
    found = sorted(
        (each["POSITION"].max(), len(copies_of(glb, node))) for each, node in primitives(glb, "Red")
    )
    sizes, counts = np.array(found).T
    assert sizes == pytest.approx(lengths / lengths.mean(), abs=1e-3)
    assert counts.min() > counts.mean() / 3


def test_the_species_curves_it_in_several_ways(tmp_path, leaf):
    path = generate(
        tmp_path / "x.glb", BUSH, with_keys("leaf", asset=leaf), "--set=instancing=leaves"
    )
    tips = [each["POSITION"].mean(axis=0) for each, _ in primitives(Glb(path.read_bytes()), "Blue")]
    assert len(tips) > 4
    assert np.ptp(tips, axis=0)[0] > 0.05


def test_its_map_and_opacity_arrive(tmp_path):
    image = Image.fromarray(np.array([[(255, 128, 0, 255), (0, 0, 0, 0)]], np.uint8))
    glb = loose_leaves(tmp_path, asset=write_asset(tmp_path / "a.glb", LEAF, image=image))
    (blue,) = (each for each in glb.gltf["materials"] if each["name"] == "leaf asset Blue")
    pixels = image_of(glb, blue)
    assert (blue["alphaMode"], pixels[0, 0].tolist(), pixels[0, 1, 3]) == (
        "MASK",
        [255, 128, 0, 255],
        0,
    )
    assert read_independently(tmp_path / "x.glb")["issues"] == []


@pytest.mark.parametrize("turn", [0, 25, 90, 180])
def test_a_scanned_leaf_is_cut_out_from_its_stalk_whichever_way_it_lies(tmp_path, turn):
    atlas_of(turn).save(atlas := tmp_path / "atlas.png")
    glb = loose_leaves(tmp_path, atlas=atlas)
    blade, _ = next(primitives(glb, "leaf"))
    assert np.ptp(blade["POSITION"], axis=0) == pytest.approx([0, 1, 0.5], abs=0.04)
    pixels = image_of(glb, next(each for each in glb.gltf["materials"] if each["name"] == "leaf"))
    middles = blade["POSITION"][blade["faces"]].mean(axis=1)[:, 1]
    column, row = (
        (blade["TEXCOORD_0"][blade["faces"]].mean(axis=1) * pixels.shape[1::-1]).astype(int).T
    )
    is_red = pixels[row, column, 0] > pixels[row, column, 1]
    assert is_red[middles < 0.4].mean() > 0.8
    assert is_red[middles > 0.6].mean() < 0.2
    # The white of the scanner is nowhere.
    assert pixels[..., 2].max() < 60


def test_an_atlas_gives_ellipses_their_area_with_alpha_or_with_a_mask(tmp_path):
    atlas = atlas_of(0, 40, 200)
    atlas.save(tmp_path / "atlas.png")
    atlas.convert("RGB").save(tmp_path / "color.jpg")
    atlas.getchannel("A").save(tmp_path / "opacity.jpg")
    for keys in (
        {"atlas": tmp_path / "atlas.png"},
        {"atlas": tmp_path / "color.jpg", "atlas_mask": tmp_path / "opacity.jpg"},
    ):
        found = info(BUSH, with_keys("leaf", length=0.1, **FLAT, **keys))
        assert found["leaf_area"] / found["leaves"] == pytest.approx(np.pi * 0.05 * 0.025, rel=0.04)


@pytest.mark.parametrize("foliage", [1, 2])
def test_twigs_replace_the_leaves_at_their_true_size_and_with_the_same_area(
    tmp_path, twig, foliage
):
    oak = "oak", "--age=14", "--quality=draft", f"--set=size.foliage={foliage}"
    plant = *oak, with_keys("twig", asset=twig, scale=1)
    natural, found = info(*oak), info(*plant)
    assert (found["leaves"], found["height"]) == (0, natural["height"])
    assert found["leaf_area"] == pytest.approx(natural["leaf_area"], rel=0.1)
    path = generate(tmp_path / "x.glb", *plant)
    assert area_of(path, "twig asset Blue") == pytest.approx(found["twigs"] * 0.016, rel=1e-3)


def test_shoots_that_get_no_twig_do_not_stand_bare(tmp_path, twig):
    def wood(*options):
        return area_of(generate(tmp_path / "x.glb", BUSH, *options), "bark")

    assert wood(with_keys("twig", asset=twig, length=0.6)) < 0.9 * wood()


def test_in_winter_a_twig_keeps_only_its_wood(tmp_path, twig):
    summer, winter = (
        generate(tmp_path / f"{day}.glb", BUSH, with_keys("twig", asset=twig), f"--day={day}")
        for day in (200, 20)
    )
    assert area_of(winter, "Red") == pytest.approx(area_of(summer, "Red"))
    assert area_of(winter, "Blue") < 1e-4 * area_of(summer, "Blue")


@pytest.mark.parametrize(
    ("table", "day", "count"), [("flower", 0, "flowers"), ("flower.fruit", 185, "fruits")]
)
def test_a_flower_or_a_fruit_is_as_wide_as_the_species_says(tmp_path, table, day, count):
    asset = write_asset(tmp_path / "a.glb", [sheet(0, -2, 2, -2, 2)])
    plant = "cherry", "--age=8", f"--day={day}", with_keys(table, asset=asset, size=0.03)
    path = generate(tmp_path / "x.glb", *plant, "--set=instancing=leaves")
    glb = Glb(path.read_bytes())
    assert (
        sum(len(copies_of(glb, node)) for _, node in primitives(glb, "Red"))
        == info(*plant)[count]
        > 0
    )
    assert max(copies_of(glb, node).max() for _, node in primitives(glb, "Red")) == pytest.approx(
        0.03, rel=0.05
    )
    widths = [
        np.linalg.norm(np.ptp(each["POSITION"][:3:2], axis=0)) for each, _ in primitives(glb, "Red")
    ]
    assert max(widths) == pytest.approx(np.sqrt(2), rel=0.02)


@pytest.mark.parametrize(
    ("table", "plant"),
    [
        ("leaf", (BUSH, "--age=4", "--animate=wind")),
        ("leaf", (BUSH, "--age=4", "--animate=growth,wind")),
        ("leaf", (BUSH, "--age=4", "--animate=seasons,fall,wind")),
        ("leaf", (BUSH, "--day=300", "--triangles=900")),
        ("leaf", (BUSH, "--view=diagram")),
        ("leaf", ("tomato", "--age=4", "--quality=preview", "--animate=seasons")),
        ("leaf", ("grammars/shrub",)),
        ("twig", (BUSH, "--age=5", "--animate=growth,wind")),
        ("twig", (BUSH, "--age=5", "--animate=seasons,fall,wind", "--day=250")),
        ("flower", ("tulip", "--animate=bloom,fall,wind")),
        ("flower", ("cherry", "--age=7", "--animate=seasons,fall")),
        ("flower.fruit", ("tomato", "--quality=draft", "--animate=growth")),
    ],
    ids=str,
)
def test_it_is_in_every_shot(tmp_path, twig, table, plant):
    timing = ["--frames=8", "--wind=3"] * any("--animate" in str(each) for each in plant)
    path = generate(tmp_path / "x.glb", *plant, *timing, with_keys(table, asset=twig))
    glb = Glb(path.read_bytes())
    glb.check()
    assert read_independently(path)["issues"] == []
    names = {each["name"].split()[-1] for each in glb.gltf["materials"]}
    assert names >= ({"diagram"} if "--view=diagram" in plant else {"Red", "Blue"})


def test_the_parts_of_a_falling_leaf_stay_together(tmp_path, leaf):
    shot = "--animate=fall", "--day=295", "--wind=3", "--frames=10"
    glb = Glb(generate(tmp_path / "x.glb", BUSH, with_keys("leaf", asset=leaf), *shot).read_bytes())

    def flights(ending):
        crowds = (node["extensions"].get("FLORIGEN_crowd") for _, node in primitives(glb, ending))
        return [glb.arrays[each["tracks"]["translations"]].tobytes() for each in crowds if each]

    assert flights("Red") == flights("Blue") != []


def test_a_stored_plant_and_the_cache_follow_the_asset(tmp_path, leaf):
    plant = BUSH, with_keys("leaf", asset=leaf), "--cache", tmp_path / "cache"
    stored, before = (
        generate(tmp_path / "x.str", *plant),
        triangles_in(generate(tmp_path / "x.glb", *plant)),
    )
    write_asset(leaf, TWIG)
    assert triangles_in(generate(tmp_path / "x.glb", *plant)) > before
    leaf.unlink()
    assert triangles_in(generate(tmp_path / "x.glb", stored)) == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda gltf: gltf.update(extensionsRequired=["KHR_draco_mesh_compression"]),
            "needs KHR_draco",
        ),
        (lambda gltf: gltf["nodes"][0].pop("mesh"), "has no faces"),
        (lambda gltf: gltf["nodes"][0].update(scale=[1, 0, 0]), "has no faces"),
        (lambda gltf: gltf["nodes"][0].update(children=[0]), "is damaged, in its nodes"),
        (lambda gltf: gltf["accessors"][0].update(count=10**5), "is damaged, in an array"),
        (lambda gltf: gltf["buffers"][0].update(uri="my leaf.glb"), "cannot be read"),
        (lambda gltf: gltf.update(images=[{"uri": "atlas.png"}]), "does not hold its images"),
    ],
)
def test_a_bad_asset_is_refused(tmp_path, leaf, kept, change, words):
    atlas_of(0).save(tmp_path / "atlas.png")
    gltf, binary = asset_tables(LEAF, image=atlas_of(0))
    change(gltf)
    option = with_keys("leaf", asset=write_glb(tmp_path / "bad.glb", gltf, binary))
    message = refusal("generate", BUSH, option, "-o", kept, cwd=tmp_path)
    assert ("leaf.asset" in message, "bad.glb" in message, words in message) == (True,) * 3, message


def test_a_bad_atlas_is_refused(tmp_path, leaf):
    atlas_of(0).convert("RGB").save(opaque := tmp_path / "a.jpg")
    Image.new("L", (50, 50)).save(black := tmp_path / "b.png")
    for keys, words in (
        ({"atlas": opaque}, "give that as atlas_mask"),
        ({"atlas": opaque, "atlas_mask": black}, "has no white shape"),
        ({"atlas_mask": black}, "needs an atlas"),
        ({"atlas": opaque, "asset": leaf}, "takes no asset"),
        ({"asset": opaque}, "is no .glb"),
    ):
        assert words in refusal("info", BUSH, with_keys("leaf", **keys))


def numbers_in(table):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict | list):
            yield from numbers_in(value)
        elif isinstance(value, int):
            yield table, key


def test_any_wrong_number_in_an_asset_gives_a_sound_file_or_a_refusal(tmp_path):
    chance = random.Random(1)
    for _ in range(120):
        gltf, binary = asset_tables(LEAF, image=Image.new("RGBA", (2, 2), "red"))
        table, key = chance.choice(list(numbers_in(gltf)))
        table[key] = chance.choice([-1, 0, 1, 3, 7, 5121, 2**31 - 1, 2**62, 1e30])
        option = with_keys("leaf", asset=write_glb(tmp_path / "a.glb", gltf, binary))
        result = attempt("generate", BUSH, "--age=2", option, "-o", tmp_path / "x.glb")
        assert result.returncode in (0, 2), (table, key, result.stderr)
        if result.returncode == 0:
            Glb((tmp_path / "x.glb").read_bytes()).check()


def test_any_blots_make_sound_leaves(tmp_path):
    chance = np.random.default_rng(1)
    for cells in (3, 5, 9, 20, 60):
        blots = Image.fromarray(chance.integers(0, 255, (cells, cells, 4), np.uint8))
        blots.resize((300, 200), Image.Resampling.BICUBIC).save(atlas := tmp_path / "a.png")
        for quality in ("draft", "film"):
            options = with_keys("leaf", atlas=atlas), f"--quality={quality}", "--age=2"
            florigen("generate", BUSH, *options, "-o", tmp_path / "x.glb")
            Glb((tmp_path / "x.glb").read_bytes()).check()
