"""What Blender holds, and what it would show."""

import time
from collections import Counter

import bpy
import numpy as np
import OpenEXR
from florigen.compatibility import curves_of
from florigen.document import live
from florigen.pipeline.records import read_records
from mathutils import Quaternion
from mathutils.kdtree import KDTree

DATA = (
    "objects",
    "collections",
    "meshes",
    "hair_curves",
    "materials",
    "images",
    "node_groups",
    "actions",
)


def all_data():
    return {kind: sorted(block.name for block in getattr(bpy.data, kind)) for kind in DATA}


def orphans():
    return [block for kind in DATA for block in getattr(bpy.data, kind) if block.users == 0]


def attribute(mesh, name, field, dtype, width=1):
    values = np.empty(len(mesh.attributes[name].data) * width, dtype)
    mesh.attributes[name].data.foreach_get(field, values)
    return values.reshape(-1, width)


def shown_copies(root):
    """The mesh and matrix of everything that Blender would render of a plant."""
    for copy in bpy.context.evaluated_depsgraph_get().object_instances:
        owner = (copy.parent if copy.is_instance else copy.object).original
        if (
            root in (owner, owner.parent)
            and copy.object.type == "MESH"
            and copy.object.data.polygons
        ):
            yield copy.object.data, np.array(copy.matrix_world)


def shown_points(root):
    return np.concatenate(
        [
            attribute(mesh, "position", "vector", np.float32, 3) @ matrix[:3, :3].T + matrix[:3, 3]
            for mesh, matrix in shown_copies(root)
        ]
    )


def distances(some, others):
    tree = KDTree(len(others))
    for index, point in enumerate(others.tolist()):
        tree.insert(point, index)
    tree.balance()
    return np.array([tree.find(point)[2] for point in some[:: 1 + len(some) // 4000].tolist()])


def exr_channels(path):
    """By pass, without the view layer's name."""
    with OpenEXR.File(str(path)) as file:
        return {name.split(".", 1)[1]: each.pixels for name, each in file.channels().items()}


def exr_header(path):
    with OpenEXR.File(str(path), header_only=True) as file:
        return dict(file.header())


def part_of(root, name):
    return root["florigen_parts"].objects[name]


def show_only(root, name):
    """Puts one of a plant's parts in the scene, in the plant's place."""
    for collection in root.users_collection:
        collection.objects.link(part_of(root, name))
        collection.objects.unlink(root)


def select_only(*objects):
    for each in bpy.context.view_layer.objects:
        each.select_set(each in objects)
    bpy.context.view_layer.objects.active = objects[0]


def points_at(root, frame):
    bpy.context.scene.frame_set(frame)
    return shown_points(root)


def key_time(root, seconds_by_frame):
    key_linearly(root, "florigen_time", seconds_by_frame)


def key_linearly(owner, key, values_by_frame):
    for frame, value in values_by_frame.items():
        owner[key] = float(value)
        owner.keyframe_insert(f'["{key}"]', frame=frame)
    for point in curves_of(owner.animation_data.action).find(f'["{key}"]').keyframe_points:
        point.interpolation = "LINEAR"


def _placed(points, instances, rows):
    turns = [np.array(Quaternion(instances["rotations"][row]).to_matrix()).T for row in rows]
    return [
        points * instances["scales"][row] @ turn + instances["translations"][row]
        for row, turn in zip(rows, turns, strict=True)
    ]


def _points_of_nodes(nodes):
    clouds, pieces = [], [each for each in nodes if each["kind"] == "piece"]
    for node in nodes:
        instances = node.get("instances")
        if node["kind"] == "pieces":
            for row, piece in enumerate(instances["prototypes"]):
                clouds += _placed(
                    np.concatenate(list(pieces[piece]["meshes"].values())), instances, [row]
                )
        elif node["kind"] != "piece" and node["meshes"]:
            points = np.concatenate(list(node["meshes"].values()))
            clouds += (
                _placed(
                    points,
                    instances,
                    np.flatnonzero(instances["scales"].reshape(len(instances["ids"]), -1)[:, 0]),
                )
                if instances
                else [points]
            )
    return np.concatenate(clouds)


def posed_points(path, frames):
    """For each of those frames from 0, the vertices that a .poses file shows."""
    nodes, found, last = {}, {}, 0

    def points_of(variant):
        return {key: each for (own, key), each in nodes.items() if own == variant}

    def look():
        top = points_of(None)
        for key, node in top.items():
            if node["kind"] == "copies":
                node["meshes"] = {0: _points_of_nodes(list(points_of(key).values()))}
        found[last] = _points_of_nodes(list(top.values()))

    for record in read_records(path):
        if record["frame"] != last and last in frames:
            look()
        last = record["frame"]
        node = nodes.setdefault((record.get("variant"), record["node"]), {"meshes": {}})
        node |= {key: record[key] for key in ("kind", "instances") if key in record}
        for index, part in enumerate(record.get("parts", ())):
            if part:
                node["meshes"][index] = part["positions"]
    if last in frames:
        look()
    return found


def petals_of(root):
    return sorted(
        (each for each in root.children if "petal" in each.name), key=lambda each: each.name
    )


def key_frames(owner):
    return [key.co.x for key in curves_of(owner.animation_data.action)[0].keyframe_points]


def rendered_triangles():
    """By the name of the object or its instancer, as a render engine is given them."""
    counts = Counter()

    class Counting(bpy.types.RenderEngine):
        bl_idname = bl_label = "COUNTING"

        def render(self, depsgraph):
            for copy in depsgraph.object_instances:
                if copy.object.type == "MESH" and copy.show_self:
                    owner = copy.parent if copy.is_instance else copy.object
                    counts[owner.name] += len(copy.object.data.loop_triangles)

    scene = bpy.context.scene
    if not scene.camera:
        scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
        scene.collection.objects.link(scene.camera)
    bpy.utils.register_class(Counting)
    engine, scene.render.engine = scene.render.engine, Counting.bl_idname
    scene.render.resolution_percentage = 1
    bpy.ops.render.render()
    scene.render.engine = engine
    bpy.utils.unregister_class(Counting)
    return +counts


def shown_triangles():
    shown = bpy.context.evaluated_depsgraph_get().object_instances
    return sum(len(each.object.data.loop_triangles) for each in shown if each.object.type == "MESH")


def duplicate(root):
    root.select_set(True)
    bpy.context.view_layer.objects.active = root
    bpy.ops.object.duplicate()
    return bpy.context.object


def work_until(is_done):
    """Blender as a module runs no timers."""
    while not is_done():
        assert live.tick() is not None or is_done()
        time.sleep(0.002)


def finish_growing():
    work_until(lambda: not live.is_busy())


def import_with_stock_importer(path):
    bpy.ops.import_scene.gltf(filepath=str(path))
