"""Each function of the Python API, in each of Blender's modes."""

import inspect

import bpy
import florigen
import numpy as np
import pytest
from florigen.tools.variations import variations_of
from looking import all_data, orphans, petals_of, select_only, shown_points
from running import BUSH, generate

pytestmark = pytest.mark.filterwarnings("error::florigen.LossWarning")
SMALL = {"age": 3}
MIX = [{"species": BUSH, "age": 2, "count": 3, "variants": 1}]


class Garden:
    def __init__(self, folder):
        self.folder = folder
        bpy.ops.mesh.primitive_cube_add(location=(9, 0, 0))
        self.cube = bpy.context.object
        bpy.ops.curve.primitive_bezier_curve_add(radius=0.4)
        self.curve = bpy.context.object
        bpy.ops.object.camera_add()
        self.camera = bpy.context.object
        edit = {"edit": [{"kind": "thicken", "limb": "trunk"}]}
        self.root = florigen.add_plant(
            "tulip", animate="fall", frames=4, quality="draft", settings=edit
        )
        self.petal = petals_of(self.root)[0]
        self.spare = florigen.add_plant(BUSH, age=1)
        self.text = bpy.data.texts.new("weed")
        self.text.from_string("axiom: F\nF -> F[+F]F\n")


CALLS = {
    "add_plant": lambda it: florigen.add_plant(BUSH, **SMALL),
    "add_grammar": lambda it: florigen.add_grammar(it.text, settings=SMALL),
    "import_plant": lambda it: florigen.import_plant(
        generate(it.folder / "x.glb", BUSH, "--age=2")
    ),
    "list_plants": lambda it: florigen.list_plants(),
    "settings_of": lambda it: florigen.settings_of(it.root),
    "save_preset": lambda it: florigen.save_preset(it.root, "mine"),
    "set_stand_in": lambda it: florigen.set_stand_in(it.root, False),
    "edit_plant": lambda it: florigen.edit_plant(it.root, {"seed": 2}),
    "regenerate": lambda it: florigen.regenerate(it.root),
    "limbs_of": lambda it: florigen.limbs_of(it.root),
    "edits_of": lambda it: florigen.edits_of(it.root),
    "add_edit": lambda it: florigen.add_edit(it.root, kind="thicken", limb="trunk", factor=1.1),
    "remove_edit": lambda it: florigen.remove_edit(it.root, 0),
    "set_hedge": lambda it: florigen.set_hedge(florigen.add_plant(BUSH, **SMALL), it.curve),
    "add_obstacle": lambda it: florigen.add_obstacle(it.root, it.cube),
    "add_guide": lambda it: florigen.add_guide(
        florigen.add_plant("ivy", age=1, quality="draft"), it.curve
    ),
    "set_mask": lambda it: florigen.set_mask(
        florigen.add_plant("ivy", age=1, quality="draft"), None
    ),
    "set_crown": lambda it: florigen.set_crown(it.root, None),
    "scatter": lambda it: florigen.scatter(it.cube, MIX),
    "set_terrain": lambda it: florigen.set_terrain(florigen.scatter(it.cube, MIX), it.cube),
    "follow_camera": lambda it: florigen.follow_camera(
        florigen.scatter(it.cube, MIX), it.camera, detail="distance"
    ),
    "remove_copy": lambda it: florigen.remove_copy(florigen.scatter(it.cube, MIX), (9, 0, 1)),
    "move_copy": lambda it: florigen.move_copy(
        florigen.scatter(it.cube, MIX), (9, 0, 1), (9, 0, 1)
    ),
    "promote_copy": lambda it: florigen.promote_copy(florigen.scatter(it.cube, MIX), (9, 0, 1)),
    "add_pusher": lambda it: florigen.add_pusher(
        florigen.scatter(it.cube, MIX, settings={"animation.animate": "growth"}), it.curve
    ),
    "add_collider": lambda it: florigen.add_collider(it.root, it.cube),
    "grow_together": lambda it: florigen.grow_together(
        [florigen.add_plant("birch", age=2, quality="draft") for _ in range(2)]
    ),
    "wind_of": lambda it: florigen.wind_of(),
    "add_variations": lambda it: florigen.add_variations(it.root, 1),
    "keep_variation": lambda it: florigen.keep_variation(variations_of(it.root)[0]),
    "load_preset": lambda it: florigen.load_preset(it.root, "tulip"),
    "make_real": lambda it: florigen.make_real(it.root),
    "delete_plant": lambda it: florigen.delete_plant(it.root if it.root.modifiers else it.spare),
}
REPLACING = {"edit_plant", "regenerate", "add_obstacle", "set_crown", "keep_variation"}
REPLACING |= {"add_collider"}
REPLACING |= {"load_preset", "make_real", "delete_plant", "add_edit", "remove_edit"}


def test_every_function_is_tried():
    functions = {name for name in florigen.__all__ if inspect.isfunction(getattr(florigen, name))}
    assert functions - {"register", "unregister"} == CALLS.keys()


@pytest.mark.parametrize(
    ("subject", "mode"),
    [
        ("root", "EDIT"),
        ("petal", "EDIT"),
        ("cube", "EDIT"),
        *(
            pytest.param("root", mode, marks=pytest.mark.slow)
            for mode in ("OBJECT", "SCULPT", "WEIGHT_PAINT", "VERTEX_PAINT", "TEXTURE_PAINT")
        ),
    ],
)
def test_each_works_or_refuses_and_leaves_the_plant_whole(tmp_path, subject, mode):
    garden = Garden(tmp_path)
    points, is_held = shown_points(garden.root), subject != "cube" and mode != "OBJECT"
    select_only(held := getattr(garden, subject))
    bpy.ops.object.mode_set(mode=mode)
    for name, call in CALLS.items():
        before = all_data()
        if is_held and name in REPLACING:
            with pytest.raises(florigen.InputError, match="only in Object Mode"):
                call(garden)
            assert all_data() == before, name
        else:
            call(garden)
        assert None not in list(bpy.context.view_layer.objects), name
        assert (orphans(), mode == "OBJECT" or held.mode == mode) == ([], True), name
    if is_held:
        bpy.ops.object.mode_set(mode="OBJECT")
        assert np.allclose(shown_points(garden.root), points, atol=1e-6)


@pytest.mark.parametrize("way", ["hidden", "disabled", "excluded", "other scene"])
def test_a_plant_that_is_out_of_sight_is_edited_and_made_real_whole(scene, way):
    scene.collection.children.link(beds := bpy.data.collections.new("beds"))
    layer = bpy.context.view_layer.layer_collection.children["beds"]
    bpy.context.view_layer.active_layer_collection = layer
    (expected,) = florigen.make_real(florigen.add_plant(BUSH, age=5))
    root = florigen.add_plant(BUSH, age=4)
    root.hide_set(way == "hidden")
    root.hide_viewport, layer.exclude = way == "disabled", way == "excluded"
    if way == "other scene":
        bpy.data.scenes.new("other").collection.objects.link(root)
        beds.objects.unlink(root)
    collections = root.users_collection
    florigen.edit_plant(root, {"age": 5})
    florigen.make_real(root)
    assert (len(root.data.polygons), root.users_collection) == (
        len(expected.data.polygons),
        collections,
    )


def test_a_variation_in_edit_mode_is_not_removed():
    root = florigen.add_plant(BUSH, **SMALL)
    select_only(*florigen.add_variations(root, 1))
    bpy.ops.object.mode_set(mode="EDIT")
    before = all_data()
    for call in (
        lambda: florigen.add_variations(root),
        lambda: florigen.keep_variation(bpy.context.object),
    ):
        with pytest.raises(florigen.InputError, match="only in Object Mode"):
            call()
    assert (all_data(), florigen.settings_of(root)["seed"]) == (before, 1)
