"""What a crown that fills the frame costs Cycles, by bounce and by part of the leaf's shader."""

import time

import bpy
import florigen
import numpy as np
from mathutils import Vector

from .timing import open_empty

# By name: the inputs of the leaf's Surface node that are cut off, and so become constants.
PARTS = {
    "bump": ("Heights",),
    "wear": ("Wear", "Wear Map"),
    "colour maps and ageing": ("Color", "Transmission", "Dryness"),
}


def _set_stage(root, width, samples):
    scene, height = bpy.context.scene, root["florigen_measures"]["height"]
    scene.render.engine, scene.render.use_persistent_data = "CYCLES", True
    scene.render.resolution_x = scene.render.resolution_y = width
    scene.render.film_transparent, scene.render.image_settings.file_format = True, "OPEN_EXR"
    scene.cycles.samples, scene.cycles.use_denoising = samples, False
    scene.cycles.use_adaptive_sampling = scene.cycles.use_light_tree = False
    scene.world = bpy.data.worlds.new("sky")
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = 0.4, 0.5, 0.7, 1
    bpy.ops.object.light_add(type="SUN", rotation=(1.1, 0, 1.9))
    bpy.context.object.data.energy = 5
    bpy.ops.object.camera_add(location=Vector((0, -height, 0.6 * height)), rotation=(1.57, 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.lens = 70


def _render(path):
    """Processor seconds, and the mean brightness of what it shows."""
    start = time.process_time()
    bpy.ops.render.render()
    seconds = time.process_time() - start
    bpy.data.images["Render Result"].save_render(path)
    image = bpy.data.images.load(path)
    pixels = np.array(image.pixels).reshape(-1, 4)
    bpy.data.images.remove(image)
    return seconds, float(pixels[:, :3].sum() / pixels[:, 3].sum())


def _set_bounces(count):
    cycles = bpy.context.scene.cycles
    cycles.max_bounces = cycles.diffuse_bounces = cycles.transmission_bounces = count
    cycles.glossy_bounces = min(count, 3)


def of_oak(age, width, samples, bounces, path):
    open_empty()
    _set_stage(florigen.add_plant("oak", age=age), width, samples)
    # The first render builds the scene, which the rest keep.
    _render(path)
    by_bounce = []
    for count in bounces:
        _set_bounces(count)
        by_bounce.append(_render(path))
    tree, by_part = bpy.data.materials["oak leaf"].node_tree, {}
    for name, keys in PARTS.items():
        links = (link for key in keys for link in tree.nodes["Surface"].inputs[key].links)
        for link in list(links):
            tree.links.remove(link)
        if name == "bump":
            group = tree.nodes["Surface"].node_tree
            group.nodes.remove(next(each for each in group.nodes if each.type == "BUMP"))
        _render(path)
        by_part[name] = _render(path)[0]
    return {"bounces": by_bounce, "parts": by_part}
