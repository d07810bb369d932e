"""Edits from Python, the curves that they follow, and the growth that a .blend keeps."""

import bpy
import florigen
import numpy as np
import pytest
from directing import distances_to, limbs
from florigen.document import live
from florigen.document.history import store_history, stored_history
from florigen.engine.plant_file import History
from florigen.ownership import removing_unused
from florigen.ui.picking import LimbPicker
from running import BUSH, generate
from test_forgeries import with_checksum

ARCH = [(0, 0, 1.5), (0.8, 0, 1.9), (1.6, 0.3, 1.8)]


def add_oak():
    return florigen.add_plant("oak", age=9, quality="draft")


def add_curve(*lines, kind="POLY", bevel=0.0):
    data = bpy.data.curves.new("Path", "CURVE")
    data.dimensions, data.bevel_depth = "3D", bevel
    for line in lines:
        spline = data.splines.new(kind)
        points = spline.bezier_points if kind == "BEZIER" else spline.points
        points.add(len(line) - 1)
        for point, place in zip(points, line, strict=True):
            point.co = place if kind == "BEZIER" else (*place, 1)
            if kind == "BEZIER":
                point.handle_left_type = point.handle_right_type = "AUTO"
        spline.use_endpoint_u = True
    curve = bpy.data.objects.new("Path", data)
    bpy.context.collection.objects.link(curve)
    bpy.context.view_layer.update()
    return curve


def add_stroke(line):
    if bpy.app.version < (4, 3):
        pytest.skip("the older Grease Pencil has another API for making strokes")
    data = getattr(bpy.data, "grease_pencils_v3", bpy.data.grease_pencils).new("Stroke")
    drawing = data.layers.new("Lines").frames.new(1).drawing
    drawing.add_strokes([len(line)])
    for point, place in zip(drawing.strokes[0].points, line, strict=True):
        point.position = place
    stroke = bpy.data.objects.new("Stroke", data)
    bpy.context.collection.objects.link(stroke)
    bpy.context.view_layer.update()
    return stroke


def ids_of(root):
    return [each["id"] for each in florigen.limbs_of(root)]


def new_limb(root, known):
    return next(each for each in florigen.limbs_of(root) if each["id"] not in known)


def test_the_limbs_are_those_of_the_command_line_and_can_be_pruned():
    root = add_oak()
    known = ids_of(root)
    assert known == list(limbs("oak", "--age=9"))
    florigen.add_edit(root, kind="prune", limb=known[1])
    assert known[1] not in ids_of(root)
    assert "cut" in [slot.material.name.split()[-1] for slot in root.material_slots]
    florigen.edit_plant(root, {"edit.1.state": "muted"})
    assert ids_of(root) == known
    florigen.remove_edit(root, 0)
    assert florigen.edits_of(root) == []


def test_a_bad_edit_changes_nothing():
    root = add_oak()
    mesh = root.data
    for keys, words in (
        ({"limb": "left"}, "unknown limb"),
        ({"limb": "trunk", "at": 2}, "from 0 to 1"),
    ):
        with pytest.raises(florigen.InputError, match=words):
            florigen.add_edit(root, kind="prune", **keys)
    assert (root.data, florigen.edits_of(root)) == (mesh, [])


def test_an_edit_is_listed_as_gone_while_its_limb_is():
    root = add_oak()
    florigen.add_edit(root, kind="kill", limb=ids_of(root)[1])
    gone = []
    for settings in ({}, {"age": 2}, {"age": 9}, {"seed": 5}, {"seed": 1}):
        florigen.edit_plant(root, settings)
        gone += [each["is_gone"] for each in florigen.edits_of(root)]
    assert gone == [False, True, False, True, False]


@pytest.mark.parametrize("kind", ["POLY", "BEZIER", "NURBS", "stroke"])
def test_a_limb_follows_its_curve_as_that_moves(kind):
    bpy.context.scene.unit_settings.scale_length = 0.5
    root = add_oak()
    root.location, known = (4, 0, 0), ids_of(root)
    line = 2 * np.array(ARCH) + (4, 0, 0)
    curve = add_stroke(line) if kind == "stroke" else add_curve(line, kind=kind, bevel=0.05)
    florigen.add_edit(root, kind="draw", limb="trunk", points=curve)
    drawn = new_limb(root, known)
    assert drawn["points"][-1] == pytest.approx(ARCH[-1], abs=1e-3)
    bpy.context.view_layer.update()
    assert not live.is_busy()
    curve.location.z += 1
    bpy.context.view_layer.update()
    assert live.is_busy()
    live.finish_now()
    moved = new_limb(root, known)
    assert (moved["id"], moved["points"][-1][2]) == (drawn["id"], pytest.approx(2.3, abs=1e-3))
    curve.location.x += 3
    root.location.x += 3
    bpy.context.view_layer.update()
    assert not live.is_busy()


def test_a_curve_of_many_splines_is_a_skeleton():
    root = add_oak()
    trunk = [(0, 0, 0), (0, 0, 1.5), (0, 0, 3)]
    florigen.add_edit(root, kind="draw", skeleton=add_curve(trunk, ARCH, bevel=0.06))
    first, second = florigen.limbs_of(root, 2)
    assert (first["radius"], second["parent"]) == (pytest.approx(0.06), first["id"])
    assert distances_to(np.array(ARCH), second["points"]).max() < 0.08


def test_a_mesh_object_clips():
    root = add_oak()
    bpy.ops.mesh.primitive_cube_add(size=2, location=(0, 0, 0.9))
    florigen.add_edit(root, kind="clip", file=bpy.context.object)
    points = np.concatenate([each["points"] for each in florigen.limbs_of(root)])
    assert points[:, 2].max() == pytest.approx(1.9, abs=0.01)


def test_a_hedge_follows_its_curve():
    root = florigen.add_plant("box", age=6, quality="draft")
    turn = np.linspace(0, 1.5, 12)
    line = np.stack([1.5 * np.sin(turn), 1.5 - 1.5 * np.cos(turn), 0 * turn], axis=1)
    florigen.set_hedge(root, add_curve(line), width=0.3, height=0.4)
    assert sum(each["order"] == 0 for each in florigen.limbs_of(root)) == 6

    def half_width_and_height():
        points = np.concatenate([each["points"] for each in florigen.limbs_of(root)])
        return np.array([distances_to(line, points * (1, 1, 0)).max(), points[:, 2].max()])

    (clip,) = florigen.edits_of(root)
    assert 0.02 < (half_width_and_height() - (0.15, 0.4)).max() < clip["regrowth"] + 0.01
    florigen.edit_plant(root, {"edit.1.regrowth": 0})
    assert half_width_and_height() == pytest.approx((0.15, 0.4), abs=0.01)


def test_a_preset_holds_what_the_curves_were(tmp_path, monkeypatch):
    monkeypatch.setenv("FLORIGEN_LIBRARY", str(tmp_path))
    root = add_oak()
    florigen.add_edit(root, kind="draw", skeleton=add_curve([(0, 0, 0), (0, 0, 3)], bevel=0.05))
    florigen.add_edit(root, kind="draw", limb="trunk", points=add_curve(ARCH))
    assert list(limbs(florigen.save_preset(root, "drawn")))[:2000] == ids_of(root)


def test_the_blend_keeps_the_tree_that_was_approved(tmp_path):
    """A later version that grows another tree is played by a history whose seed is falsified."""
    root = florigen.add_plant(BUSH, age=5, seed=1)
    assert stored_history(root)[1]().startswith(b"FLORISTR")
    other = generate(tmp_path / "other.str", BUSH, "--age=5", "--seed=2").read_bytes()
    with removing_unused([]):
        falsified = with_checksum(other.replace(b"\nseed = 2\n", b"\nseed = 1\n"))
        store_history(root, History("falsified", falsified))
    approved = next(each["points"] for each in limbs(BUSH, "--age=5", "--seed=2").values())
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    root = bpy.data.objects["bush"]
    florigen.edit_plant(root, {"day": 200, "size.foliage": 2, "leaf.length": 0.03})
    florigen.add_edit(root, kind="kill", limb="trunk")
    assert np.array_equal(florigen.limbs_of(root)[0]["points"], approved)
    florigen.edit_plant(root, {"age": 6})
    florigen.edit_plant(root, {"age": 5})
    assert not np.array_equal(florigen.limbs_of(root)[0]["points"], approved)
    assert sum(each.name.startswith(".history") for each in bpy.data.palettes) == 1


def test_a_birch_has_a_white_trunk_and_green_leaves_in_solid_view():
    root = florigen.add_plant("birch", age=25, quality="draft")
    colors = {
        slot.material.name.split()[-1]: np.array(slot.material.diffuse_color[:3])
        for slot in root.material_slots
    }
    assert colors["bark"].min() > 0.5
    assert colors["leaf"].argmax() == 1


# Seen from the front, at 100 pixels a metre.
FRONT = np.array([[100, 0, 0, 0], [0, 0, 100, 0], [0, 1, 0, 0], [0, 0, 0, 1.0]])
FORK = [
    {"id": "trunk", "parent": None, "radius": 0.2, "points": [[0, 0, 0], [0, 0, 2], [0, 0, 4]]},
    {"id": "limb", "parent": "trunk", "radius": 0.05, "points": [[0, 0, 2], [1, 0, 3], [2, 0, 4]]},
    {"id": "twig", "parent": "limb", "radius": 0.002, "points": [[1, 0, 3], [-1, 0, 3]]},
]


def test_the_pointer_picks_the_thickest_wood_that_it_is_on():
    picker = LimbPicker(FORK)
    hits = [picker.under(FRONT, pointer, 100) for pointer in ((2, 300), (-60, 302), (150, 350))]
    assert [(each.limb, round(each.share, 2)) for each in hits] == [(0, 0.75), (2, 0.8), (1, 0.75)]
    assert picker.under(FRONT, (100, 100), 100) is None


@pytest.mark.parametrize(
    ("stroke", "cuts"),
    [
        ([(-50, 250), (200, 250)], [(0, 0.625), (1, 0.25)]),
        ([(-50, 100), (50, 100), (50, 350)], [(0, 0.25)]),
        ([(50, 350), (50, 280)], [(2, 0.25)]),
    ],
)
def test_a_stroke_cuts_what_it_crosses_and_is_not_cut_off_already(stroke, cuts):
    hits = LimbPicker(FORK).across(FRONT, np.array(stroke, float))
    assert [(each.limb, round(each.share, 3)) for each in hits] == cuts
