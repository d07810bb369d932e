"""USD, Alembic and .blend, read back beside the glTF and beside what the add-on shows."""

import json

import bpy
import florigen
import numpy as np
import pytest
from florigen import cli
from florigen.engine.glb import read_glb
from florigen.pipeline.exports import write_model
from florigen.pipeline.studio.shot import Shot
from looking import attribute, distances
from running import BUSH, CHECKOUT
from running import florigen as run

TULIP = ("tulip", "--animate", "bloom", "fall", "--wind=2", "--quality=draft", "--frames=40")
HAIRY = ("tomato", "--age=2", "--quality=preview")
TWIG = CHECKOUT / "tests/data/twig.glb"
STORM = ("cherry", "--age=5", "--quality=draft", "--set", "fall.count=300", "fall.litter=0")
GLADE = (CHECKOUT / "tests/data/glade.toml", "--set", "plant.1.count=3", "plant.2.count=2")
GLADE += ("terrain.width=4", "terrain.depth=4", "terrain.relief=0.3")
SHOTS = {
    "wind": (BUSH, "--animate=wind", "--wind=12"),
    "instanced bloom": ("lupin", "--quality=draft", "--animate=bloom"),
    "storm": (*STORM, "--animate", "fall", "wind", "--wind=4"),
    "seasons": ("maple", "--age=4", "--quality=draft", "--animate=seasons"),
    "growth": (BUSH, "--animate", "growth", "wind", "--wind=9"),
    "own twigs": (BUSH, "--age=4", "--animate=seasons", f"--set=twig.asset={TWIG}"),
    "scene in wind": (*GLADE, "--animate", "bloom", "wind", "--wind=1"),
    "scene in seasons": (*GLADE, "--animate", "seasons", "fall"),
    "scene in growth": (*GLADE, "--animate=growth"),
    "hair in wind": (*HAIRY, "--animate=wind", "--wind=9"),
    "hair in growth": (*HAIRY, "--animate=growth"),
}


def generate(glb, *arguments):
    run("generate", *arguments, "-o", glb, "-o", glb.with_suffix(".poses"))
    return glb


def export(glb, name):
    shot, poses = Shot(light="backlit-studio"), glb.with_suffix(".poses")
    write_model(read_glb(glb), shot, glb.with_name(name), poses=poses)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    return glb.with_name(name)


def read_usd(path, *frames):
    """What the stage holds, and its points by frame, kind and path."""
    script, out = CHECKOUT / "tests/pipeline/exports/read_usd.py", path.with_suffix(".npz")
    facts = json.loads(run(script, path, out, *frames, program=CHECKOUT / ".venv/bin/python"))
    assert (facts["faults"], facts["missing"], facts["unshaded"]) == ([], [], 0)
    return facts, dict(np.load(out))


def clouds_at(frame, kind, name=""):
    """The name and the points in the world of each thing that Blender shows."""
    bpy.context.scene.frame_set(frame)
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if not each.object.name.startswith(name) or each.object.type != kind:
            continue
        data, matrix = each.object.data, np.array(each.matrix_world)
        if len(data.polygons if kind == "MESH" else data.points):
            points = attribute(data, "position", "vector", np.float32, 3)
            yield each.object.name, points @ matrix[:3, :3].T + matrix[:3, 3]


def shown_at(frame, kind):
    return np.concatenate([np.empty((0, 3)), *(points for _, points in clouds_at(frame, kind))])


def area_of(triangles):
    sides = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return np.linalg.norm(sides, axis=1).sum() / 2


def surface_at(frame):
    """How many triangles Blender shows that have a size, and their area."""
    bpy.context.scene.frame_set(frame)
    count, area = 0, 0.0
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        matrix = np.array(each.matrix_world)[:3, :3]
        if each.object.type == "MESH" and (mesh := each.object.data).polygons and matrix.any():
            corners = attribute(mesh, ".corner_vert", "value", np.int32).reshape(-1, 3)
            assert len(corners) == len(mesh.polygons)
            points = attribute(mesh, "position", "vector", np.float32, 3) @ matrix.T
            count, area = count + len(corners), area + area_of(points[corners])
    return count, area


def open_model(path):
    if path.suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path))
    else:
        bpy.ops.wm.alembic_import(filepath=str(path), as_background_job=False)


@pytest.mark.parametrize("ending", [".usd", ".usdz", ".abc", ".blend"])
def test_a_moving_petal_is_where_the_gltf_has_it(tmp_path, ending):
    glb, frames = generate(tmp_path / "x.glb", *TULIP), [1, 9, 17, 26, 33, 40]
    script, times = CHECKOUT / "tests/gltf_check/play.js", [(f - 1) / 24 for f in frames]
    played = np.array(json.loads(run(script, glb, *times, program="node")))
    assert np.ptp(played[:, :, 2], axis=0).min() > 0.4
    path = export(glb, f"a #1 {{x}}@{ending}")
    if ending.startswith(".usd"):
        facts, clouds = read_usd(path, *frames)
        assert facts["time"] == [1, 40, 24]
        named = [
            [(key.split("/")[2], each) for key, each in clouds.items() if key.startswith(f"{f} ")]
            for f in frames
        ]
    else:
        open_model(path)
        named = [
            sorted(clouds_at(frame, "MESH", "petal"), key=lambda each: each[0]) for frame in frames
        ]
    found = [[each.mean(axis=0) for name, each in at if name.startswith("petal")] for at in named]
    assert np.array(found) == pytest.approx(played, abs=2e-4)


@pytest.mark.parametrize("name", ["x.usda", "x.USDC", "x.usdz"])
def test_usd_has_instancers_curves_and_mapped_materials(tmp_path, name):
    facts, _ = read_usd(export(generate(tmp_path / "x.glb", *HAIRY), name))
    assert {"PointInstancer", "BasisCurves", "Mesh", "Material"} <= facts["types"].keys()
    assert facts["maps"] >= 2
    assert facts["normal maps"] >= 1


# Blender poses an Alembic file itself, so a few shots cover its ways of writing one.
@pytest.mark.parametrize(
    ("shot", "ending"),
    [
        *((shot, ".usd") for shot in SHOTS),
        *((shot, ".abc") for shot in ("storm", "hair in wind", "hair in growth")),
        *(
            pytest.param(shot, ".abc", marks=pytest.mark.slow)
            for shot in ("wind", "instanced bloom", "seasons", "growth")
        ),
    ],
)
def test_every_kind_of_shot_moves_as_the_add_on_shows_it(tmp_path, shot, ending):
    glb, frames = generate(tmp_path / "x.glb", *SHOTS[shot], "--frames=14"), [5, 10]
    path = export(glb, f"x{ending}")
    kinds = {"mesh": "MESH", "hair": "CURVES"} if "hair" in shot else {"mesh": "MESH"}
    moments = [(frame, kind) for kind in kinds for frame in frames]
    if ending == ".usd":
        facts, clouds = read_usd(path, *frames)
        surfaces = [(each["triangles"], each["area"]) for each in facts["surfaces"]]
        found = [
            np.concatenate([each for key, each in clouds.items() if key.startswith(f"{f} {kind}")])
            for f, kind in moments
        ]
    else:
        open_model(path)
        found = [shown_at(frame, kinds[kind]) for frame, kind in moments]
        surfaces = list(map(surface_at, frames))
        bpy.ops.wm.read_factory_settings(use_empty=True)
    florigen.import_plant(glb)
    expected = [shown_at(frame, kinds[kind]) for frame, kind in moments]
    for (count, area), (shown, shown_area) in zip(surfaces, map(surface_at, frames), strict=True):
        assert (count, area) == (shown, pytest.approx(shown_area, rel=1e-3))
    # Alembic's stray hair at the origin has no length.
    found = [points[points.any(axis=1)] for points in found]
    expected = [points[points.any(axis=1)] for points in expected]
    tolerance = 2e-4 * np.ptp(expected[1], axis=0).max()
    assert distances(expected[1], expected[0]).max() > 10 * tolerance
    for ours, theirs in zip(found, expected, strict=True):
        assert max(distances(ours, theirs).max(), distances(theirs, ours).max()) < tolerance


@pytest.mark.parametrize("ending", [".usd", ".abc", ".blend"])
@pytest.mark.parametrize(
    "plant",
    [(BUSH, "--age=6"), HAIRY, pytest.param(("lupin", "--quality=draft"), marks=pytest.mark.slow)],
)
def test_a_still_holds_each_triangle_of_the_gltf_once(tmp_path, plant, ending):
    count, area = 0, 0.0
    for prototype in read_glb(glb := generate(tmp_path / "x.glb", *plant)).prototypes:
        for scale in prototype.instances.scales if prototype.instances else [1]:
            for part in prototype.parts:
                count += len(part.triangles)
                area += area_of(part.positions[part.triangles] * scale)
    path = export(glb, f"x{ending}")
    if ending == ".usd":
        (surface,) = read_usd(path, 1)[0]["surfaces"]
        found = surface["triangles"], surface["area"]
    else:
        open_model(path)
        bpy.data.batch_remove([each for each in bpy.data.objects if each.name == "Ground"])
        found = surface_at(1)
    assert found == (count, pytest.approx(area, rel=1e-3))


@pytest.mark.parametrize("ending", [".usd", ".abc"])
@pytest.mark.parametrize(
    "shot", [pytest.param("instanced bloom", marks=pytest.mark.slow), "growth"]
)
def test_a_start_frame_moves_the_whole_shot(tmp_path, shot, ending):
    areas = []
    for start in (1, 1001):
        glb = generate(tmp_path / "x.glb", *SHOTS[shot], "--frames=6", f"--start-frame={start}")
        path, frames = export(glb, f"{start}{ending}"), [start + 2, start + 4]
        if ending == ".usd":
            facts, _ = read_usd(path, *frames)
            assert facts["time"] == [start, start + 5, 24]
            areas.append([each["area"] for each in facts["surfaces"]])
        else:
            open_model(path)
            areas.append([surface_at(frame)[1] for frame in frames])
    assert areas[0][0] != pytest.approx(areas[0][1], rel=1e-3)
    assert areas[1] == pytest.approx(areas[0], rel=1e-4)


@pytest.mark.parametrize("acts", [["wind"], ["growth", "wind"]])
def test_normals_in_usd_turn_with_the_wood(tmp_path, acts):
    facings = []
    for wind in (0.1, 30):
        options = "--animate", *acts, f"--wind={wind}", "--frames=4", "--set=instancing=none"
        options += ("--set=wind.flutter=0",)
        facts, _ = read_usd(export(generate(tmp_path / "x.glb", BUSH, *options), "x.usd"), 4)
        facings.append(facts["surfaces"][0]["facing"])
        (tmp_path / "x.usd").unlink()
    assert facings[1] == pytest.approx(facings[0], abs=0.01)


def roundness_at(frame):
    """The mean over all corners of one minus the cosine between its normal and its face's."""
    bpy.context.scene.frame_set(frame)
    cosines = []
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.object.type == "MESH" and (mesh := each.object.data).polygons:
            # Leaves that change their shape have no normals in the file: Blender makes its own.
            if "leaf" in (mesh.materials[0] if mesh.materials else each.object).name:
                continue
            corners, faces = np.empty((len(mesh.polygons), 3, 3)), np.empty((len(mesh.polygons), 3))
            mesh.corner_normals.foreach_get("vector", corners.ravel())
            mesh.polygon_normals.foreach_get("vector", faces.ravel())
            cosines.append((corners * faces[:, None]).sum(axis=2))
    return 1 - np.concatenate(cosines).mean()


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="its nodes cannot carry custom normals")
@pytest.mark.parametrize("shot", ["seasons", "wind"])
def test_alembic_has_the_plants_normals(tmp_path, shot):
    glb = generate(tmp_path / "x.glb", *SHOTS[shot], "--frames=3")
    open_model(export(glb, "x.abc"))
    found = roundness_at(2)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    florigen.import_plant(glb)
    assert found == pytest.approx(roundness_at(2), rel=0.01)


def test_leaves_turn_and_petals_wither_in_usd(tmp_path):
    glb = generate(tmp_path / "x.glb", *SHOTS["seasons"], "--frames=13")
    summer, autumn = (
        np.mean([tint for path, tint in tints.items() if "leaves" in path], axis=0)
        for tints in read_usd(export(glb, "x.usd"), 7, 12)[0]["tints"]
    )
    assert (summer.argmax(), autumn.argmax()) == (1, 0)
    tints = read_usd(export(generate(glb, *TULIP), "y.usd"), *range(1, 41, 3))[0]["tints"]
    petal = next(path for path in tints[0] if "petal" in path.split("/")[2])
    greens = [each[petal][1] for each in tints]
    assert max(greens[0], greens[-1]) < 0.9 < 0.99 < max(greens)


def test_each_material_has_its_own_faces_through_the_seasons_in_alembic(tmp_path):
    def leaves_at(frame, is_leaf):
        bpy.context.scene.frame_set(frame)
        copies = bpy.context.evaluated_depsgraph_get().object_instances
        meshes = (each.object for each in copies if each.object.type == "MESH")
        return sum(is_leaf(each, face) for each in meshes for face in each.data.polygons)

    glb = generate(tmp_path / "x.glb", *SHOTS["seasons"], "--frames=3")
    open_model(export(glb, "x.abc"))
    found = leaves_at(2, lambda owner, _: "leaf" in owner.name)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    florigen.import_plant(glb)
    shown = leaves_at(
        2, lambda owner, face: "leaf" in owner.data.materials[face.material_index].name
    )
    assert found == shown > 0


@pytest.mark.parametrize("verb", ["export", "batch"])
def test_the_command_line_poses_a_moving_plant_for_usd_and_leaves_no_poses(tmp_path, verb):
    path, job = tmp_path / "x.usdz", tmp_path / "job.toml"
    job.write_text(
        f"format = 1\ncontact_sheet = false\n[[shot]]\nplant = '{BUSH}'\noutput = 'x.usdz'\n"
        "age = 3\nanimate = 'growth'\nframes = 4\n"
    )
    options = (BUSH, "--age=3", "--animate=growth", "--frames=4", "-o", path)
    assert cli.run([verb, *map(str, options if verb == "export" else [job])]) == 0
    early, late = (each["area"] for each in read_usd(path, 2, 4)[0]["surfaces"])
    assert late > 2 * early
    assert list(tmp_path.rglob("*.poses")) == []
