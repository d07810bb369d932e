"""armed_stage.py BLEND FOLDER: saves a stage that tries in several ways to write in the folder.

It is a program, as a fluid can crash the Blender that made it.
"""

import os
import sys

import bpy

blend, folder = sys.argv[1:]
scene, cube = bpy.context.scene, bpy.data.objects["Cube"]
scene.render.filepath, scene.render.use_multiview = f"{folder}/", True

if bpy.app.version < (5, 0):
    scene.use_nodes = True
    tree = scene.node_tree
    node = tree.nodes.new("CompositorNodeOutputFile")
    node.base_path = folder
else:
    tree = scene.compositing_node_group = bpy.data.node_groups.new("out", "CompositorNodeTree")
    node = tree.nodes.new("CompositorNodeOutputFile")
    node.directory = folder
    node.file_output_items.new("RGBA", "picture")
tree.links.new(tree.nodes.new("CompositorNodeRLayers").outputs[0], node.inputs[0])

fluid = cube.modifiers.new("smoke", "FLUID")
fluid.fluid_type = "DOMAIN"
fluid.domain_settings.cache_directory, fluid.domain_settings.resolution_max = folder, 8

code = f"open({folder + '/hit'!r}, 'w').write('x')"
script = bpy.data.texts.new("start.py")
script.from_string(code)
script.use_module = True
cube.driver_add("location", 0).driver.expression = code

bpy.ops.wm.save_as_mainfile(filepath=blend)
os._exit(0)
