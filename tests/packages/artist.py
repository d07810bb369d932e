"""Run in a Blender with a window: uses the add-on as its own timers and keys drive it."""

import json
import os
import shutil
import sys
import traceback
from pathlib import Path

import bpy
from bl_ext.user_default import florigen
from bl_ext.user_default.florigen.document import live
from bl_ext.user_default.florigen.ui import limb_overlay, rows
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Euler, Vector

manager = bpy.context.window_manager
done = []


def in_viewport():
    window = manager.windows[0]
    area = next(each for each in window.screen.areas if each.type == "VIEW_3D")
    return bpy.context.temp_override(window=window, area=area, region=area.regions[-1])


def press(key, **held):
    for value in ("PRESS", "RELEASE"):
        manager.windows[0].event_simulate(key, value, x=500, y=500, **held)
        yield


def show_the_tab():
    with in_viewport():
        sidebar = next(each for each in bpy.context.area.regions if each.type == "UI")
        sidebar.active_panel_category = "Florigen"


def grown():
    yield
    while live.is_busy():
        yield


def state():
    root = bpy.data.objects["birch"]
    return florigen.settings_of(root)["age"], len(root.data.vertices)


def draw_every_section():
    """With a panel that shows them open, where the real one folds them."""
    drawn = set()

    class Unfolded(bpy.types.Panel):
        bl_space_type, bl_region_type, bl_label = "VIEW_3D", "HEADER", "Unfolded"
        bl_idname = "TEST_PT_unfolded"

        def draw(self, _):
            recipe = live.recipe_of(bpy.context.object)
            for item in florigen.ui.sections.item_of(recipe, "").descendants():
                if item.is_section:
                    rows.draw_contents(self.layout, item, recipe)
                    drawn.add(item.dotted)

    bpy.utils.register_class(Unfolded)
    with in_viewport():
        bpy.ops.wm.call_panel(name=Unfolded.bl_idname)
    yield from press("ESC")
    bpy.utils.unregister_class(Unfolded)
    return drawn


def pixel_of(point):
    """Of the window, for a point in the world."""
    with in_viewport():
        region = bpy.context.region
        x, y = location_3d_to_region_2d(region, region.data, point)
        return {"x": round(region.x + x), "y": round(region.y + y)}


def point_at(point):
    for _ in range(2):
        manager.windows[0].event_simulate("MOUSEMOVE", "NOTHING", **pixel_of(point))
        yield


def drag(first, *others):
    yield from point_at(first)
    manager.windows[0].event_simulate("LEFTMOUSE", "PRESS", **pixel_of(first))
    yield
    for point in others:
        yield from point_at(point)
    photograph(f"drag {len(done)}")
    manager.windows[0].event_simulate("LEFTMOUSE", "RELEASE", **pixel_of((first, *others)[-1]))
    yield
    yield from grown()


def photograph(name):
    """The X server's own pixels, if it keeps them in a file. Blender's screenshot is black here."""
    if Path("Xvfb_screen0").exists():
        shutil.copy("Xvfb_screen0", f"{name}.xwd")


def choose_tool(name):
    with in_viewport():
        bpy.ops.wm.tool_set_by_id(name=f"florigen.{name}")
    yield


def direct():
    with in_viewport():
        bpy.ops.florigen.add_plant(plant="oak")
        root, view = bpy.context.object, bpy.context.space_data.region_3d
    view.view_location, view.view_distance = (1.2, 0, 3.2), 11
    view.view_rotation = Euler((1.5, 0, 0)).to_quaternion()
    manager.florigen_plant.the_age = 16
    manager.florigen_plant.season = "winter"
    yield from grown()
    limbs = florigen.limbs_of(root)
    limb = next(each for each in limbs if each["order"] == 1)
    middle = Vector(limb["points"][len(limb["points"]) // 2])

    def kinds():
        return [(each["kind"], each["limb"]) for each in florigen.edits_of(root)]

    yield from choose_tool("prune")
    yield from point_at(middle)
    assert limb_overlay.shown.lines
    yield from drag(middle)
    assert kinds() == [("prune", limb["id"])]
    assert 0.3 < florigen.edits_of(root)[0]["at"] < 0.7
    yield from press("Z", ctrl=True)
    root = bpy.data.objects["oak"]
    assert kinds() == []
    done.append("click")

    yield from drag((-2, 0, 5), (0, 0, 5.2), (2, 0, 5))
    assert len(kinds()) > 3
    assert root["florigen_measures"]["height"] < 6
    yield from press("Z", ctrl=True)
    root = bpy.data.objects["oak"]
    assert kinds() == []
    done.append("stroke")

    yield from choose_tool("bend")
    yield from drag(middle, middle - Vector((0, 0, 0.2)), middle - Vector((0, 0, 0.4)))
    (bent,) = (each for each in florigen.limbs_of(root) if each["id"] == limb["id"])
    assert kinds() == [("bend", limb["id"])]
    assert bent["points"][-1][2] < limb["points"][-1][2] - 0.4
    done.append("bend")

    yield from choose_tool("draw")
    start = Vector(limbs[0]["points"][7])
    yield from drag(
        start, *(start + Vector((-x, 0, 0.5 * x - 0.12 * x * x)) for x in (0.7, 1.5, 2.2, 3))
    )
    assert kinds()[1] == ("draw", limbs[0]["id"])
    assert abs(florigen.edits_of(root)[1]["points"][-1][0] + 3) < 0.2
    with in_viewport():
        bpy.ops.florigen.mute_edit(index=0)
    yield from grown()
    assert limb in florigen.limbs_of(root)
    yield from point_at((3, 0, 0))
    photograph("edits")
    done.append("drawn limb")


def work():
    yield from press("ESC")  # the splash screen
    yield from press("N")
    with in_viewport():
        bpy.ops.florigen.add_plant(plant="birch")
    manager.florigen_plant.the_age = 6
    yield from grown()
    young = state()
    assert young[1] > 1000
    done.append("add")

    show_the_tab()
    for age in (7, 8, 9):
        manager.florigen_plant.the_age = age
        yield
    yield from grown()
    older = state()
    assert (older[0], older[1] > young[1]) == (9, True)
    done.append("edit")

    yield from press("Z", ctrl=True)
    assert state() == young
    yield from press("Z", ctrl=True, shift=True)
    assert state() == older
    # Undoing something else while a draft stands, which has no step of its own.
    with in_viewport():
        bpy.ops.ed.undo_push(message="Something else")
    manager.florigen_plant.the_age = 20
    while not bpy.data.objects["birch"]["florigen_is_draft"]:
        yield
    yield from press("Z", ctrl=True)
    assert state() == older
    done.append("undo")

    manager.florigen_plant.the_age = 60
    yield from press("ESC")
    assert (live.is_busy(), state()) == (False, older)
    done.append("cancel")

    # The ground is read on a timer, while the artist edits it.
    with in_viewport():
        bpy.ops.mesh.primitive_plane_add(size=10)
        ground, manager.florigen_species = bpy.context.object, "tulip"
        bpy.ops.florigen.scatter(count=3)
        plants, bpy.context.view_layer.objects.active = bpy.context.object, ground
        plants.select_set(False)  # or it would enter Edit Mode too, and wait
        bpy.ops.object.mode_set(mode="EDIT")
    yield from grown()
    assert (live.error_of(plants), ground.mode) == ("", "EDIT")
    assert "florigen_parts" in plants
    with in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
    bpy.context.view_layer.objects.active = plants
    manager.florigen_scene.acts = {"fall", "wind"}
    yield from grown()
    assert (live.error_of(plants), "florigen_time" in plants) == ("", True)
    photograph("scatter")
    assert "plant.near" in (yield from draw_every_section())
    bpy.context.view_layer.objects.active = bpy.data.objects["birch"]
    done.append("scatter")

    with in_viewport():
        card = bpy.data.objects.new("Card", ground.data.copy())
        card.data.materials.append(bpy.data.materials.new("Mine"))
        bpy.ops.florigen.use_asset(key="twig.asset", other=card.name)
        manager.florigen_plant.the_twig_length = 0.1
        bpy.ops.wm.call_panel(name="FLORIGEN_PT_assets")
    yield from grown()
    photograph("assets")
    yield from press("ESC")
    assert "Mine" in bpy.data.objects["birch"].material_slots
    done.append("asset")

    assert "hair.kind" in (yield from draw_every_section())
    with in_viewport():
        bpy.ops.florigen.add_plant(plant="scenes/meadow")
    assert "terrain" in (yield from draw_every_section())
    done.append("draw")
    yield from press("ESC")
    for each in bpy.context.scene.objects:
        each.hide_set(True)
    yield from direct()


def pose_for_the_manual():
    yield from press("ESC")
    yield from press("N")
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    with in_viewport():
        bpy.ops.florigen.add_plant(plant="birch")
        bpy.ops.florigen.toggle_outlines()
        view = bpy.context.space_data.region_3d
    view.view_location, view.view_distance = (3.2, 0, 8.3), 27
    view.view_rotation = Euler((1.45, 0, 0)).to_quaternion()
    yield
    show_the_tab()
    yield from grown()
    yield from press("ESC")
    yield
    photograph("window")


steps = pose_for_the_manual() if "screenshot" in sys.argv else work()


def step():
    try:
        next(steps)
    except StopIteration:
        Path("done.json").write_text(json.dumps(done))
        bpy.ops.wm.quit_blender()
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(1)
    return 0.05


bpy.context.preferences.view.use_save_prompt = False
bpy.app.timers.register(step, first_interval=1, persistent=True)
