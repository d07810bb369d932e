"""What differs from Blender 4.2 to 5.2. The pipeline has such a module of its own."""

import bpy

from .engine.plant_file import Floats

# Before 4.5, custom normals are relative to their faces, and follow a deformation by themselves.
HAS_FREE_NORMALS: bool = bpy.app.version >= (4, 5)
NORMALS = "custom_normal"
# The float node, which 4.2 must use, is exact only up to 2²⁴.
INTEGER_MATH = "FunctionNodeIntegerMath" if bpy.app.version >= (4, 3) else "ShaderNodeMath"
# See `without_users`.
MISCOUNTED_KINDS = ("node_groups", "images") if bpy.app.version < (4, 5) else ()
PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def set_normals(mesh: bpy.types.Mesh, normals: Floats) -> None:
    if HAS_FREE_NORMALS:
        attribute = mesh.attributes.new(NORMALS, "FLOAT_VECTOR", "POINT")
        attribute.data.foreach_set("vector", normals.ravel())
    else:
        mesh.normals_split_custom_set_from_vertices(normals.tolist())


def node_tree_of(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if bpy.app.version < (5, 0):
        owner.use_nodes = True
    return owner.node_tree


def use_matrix_mode(transform: bpy.types.Node) -> None:
    """Makes a Transform Geometry node take a matrix."""
    if bpy.app.version < (5, 0):
        transform.mode = "MATRIX"
    else:
        transform.inputs["Mode"].default_value = "Matrix"


def new_curve(owner: bpy.types.ID, path: str, index: int) -> bpy.types.FCurve:
    """Adds an F-curve to the owner's action."""
    action = owner.animation_data.action
    if bpy.app.version < (4, 4):
        return action.fcurves.new(path, index=index)
    return action.fcurve_ensure_for_datablock(owner, path, index=index)


def curves_of(action: bpy.types.Action) -> bpy.types.bpy_prop_collection:
    """The F-curves of the action's first slot."""
    if bpy.app.version < (4, 4):
        return action.fcurves
    return action.layers[0].strips[0].channelbag(action.slots[0], ensure=True).fcurves


def use_action(target: bpy.types.AnimData, source: bpy.types.AnimData) -> None:
    target.action = source.action
    if bpy.app.version >= (4, 4) and source.action:
        target.action_slot = source.action_slot


def without_users(blocks: set[bpy.types.ID]) -> set[bpy.types.ID]:
    unused = {block for block in blocks if block.users == 0}
    if bpy.app.version < (4, 5):
        # Copying a material counts its node groups and images twice, so they never reach 0.
        kinds = (bpy.types.NodeTree, bpy.types.Image)
        doubtful = [each for each in blocks if isinstance(each, kinds) and not each.use_fake_user]
        unused |= {each for each, users in bpy.data.user_map(subset=doubtful).items() if not users}
    return unused


def replace_mesh(owner: bpy.types.Object, realized: bpy.types.Mesh) -> None:
    """In 4.2, Realize Instances has turned the owner's vertex groups into plain attributes."""
    groups = owner.vertex_groups.keys()
    owner.data = realized
    for name in groups:
        if name not in owner.vertex_groups and name in realized.attributes:
            realized.attributes.active = realized.attributes[name]
            with bpy.context.temp_override(object=owner):
                bpy.ops.geometry.attribute_convert(mode="VERTEX_GROUP")
