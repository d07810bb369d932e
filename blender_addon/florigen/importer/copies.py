"""The copies of a scene's variants: they lean in the wind, and give way to what pushes them."""

import math

import bpy

from ..nodes.geometry import VECTOR, GeometryGraph
from ..nodes.graph import Source

HEIGHT = "height"  # an attribute of each copy
PUSHERS_NODE = "Pushers"
_FLATTEST = math.radians(82)
_REACH = 0.7  # the share of its height within which a plant gives way
_TALLEST, _TREE = 2.0, 3.0  # m: a plant gives way in full, and not at all


def _push(graph: GeometryGraph, surface: Source) -> Source:
    """The rotation vector that lays each plant away from the surface."""
    foot, height = graph.value("GeometryNodeInputPosition"), graph.attribute(HEIGHT, "FLOAT")
    probe = graph.vector_math("MULTIPLY_ADD", height, (0, 0, 0.2), foot)

    def nearest(value: Source) -> Source:
        inputs = {"Mesh": surface, "Value": value, "Sample Position": probe}
        return graph.value("GeometryNodeSampleNearestSurface", inputs, data_type=VECTOR)

    offset = graph.vector_math("SUBTRACT", probe, nearest(foot))
    normal = nearest(graph.value("GeometryNodeInputNormal"))
    is_outside = graph.math("GREATER_THAN", graph.vector_math("DOT_PRODUCT", offset, normal), 0)
    distance = graph.multiply(graph.vector_math("LENGTH", offset), is_outside)
    # Under a flat underside there is no way out, so each falls its own way.
    own = graph.rotate((0.05, 0, 0), graph.value("GeometryNodeInputInstanceRotation"))
    away = graph.mix_as(VECTOR, is_outside, normal, graph.vector_math("NORMALIZE", offset))
    axis = graph.vector_math("CROSS_PRODUCT", (0, 0, 1), graph.vector_math("ADD", away, own))
    nearness = graph.subtract(1, graph.smoothstep(0, graph.multiply(height, _REACH), distance))
    suppleness = graph.subtract(1, graph.smoothstep(_TALLEST, _TREE, height))
    angle = graph.multiply(graph.multiply(nearness, suppleness), _FLATTEST)
    return graph.scale(graph.vector_math("NORMALIZE", axis), angle)


def _with_pushes(graph: GeometryGraph, copies: Source, space: Source) -> Source:
    found = graph.value("GeometryNodeCollectionInfo", name=PUSHERS_NODE, transform_space="RELATIVE")
    whole = graph.component(
        graph.value("GeometryNodeRealizeInstances", {"Geometry": found}), "Mesh"
    )
    surface = graph.transform(whole, graph.inverse(space))
    faces = graph.node("GeometryNodeAttributeDomainSize", {"Geometry": surface}).outputs[
        "Face Count"
    ]
    # Searching the surface is slow, and most plants are far from it.
    box = graph.node("GeometryNodeBoundBox", {"Geometry": surface}).outputs
    foot = graph.value("GeometryNodeInputPosition")
    inside = graph.vector_math(
        "MINIMUM", graph.vector_math("MAXIMUM", foot, box["Min"]), box["Max"]
    )
    is_near = graph.math(
        "LESS_THAN", graph.vector_math("DISTANCE", foot, inside), graph.attribute(HEIGHT, "FLOAT")
    )
    inputs = {
        "Geometry": copies,
        "Selection": is_near,
        "Name": "push",
        "Value": _push(graph, surface),
    }
    pushed = graph.value(
        "GeometryNodeStoreNamedAttribute", inputs, data_type=VECTOR, domain="INSTANCE"
    )
    choice = {"Switch": faces, "False": copies, "True": pushed}
    return graph.value("GeometryNodeSwitch", choice, input_type="GEOMETRY")


def lean_copies(
    graph: GeometryGraph, copies: Source, bones: Source | None, space: Source
) -> Source:
    """Tilts only each copy's Z axis, so that a wide tuft stays on its ground."""
    copies, turn = _with_pushes(graph, copies, space), graph.attribute("push", VECTOR)
    if bones is not None:
        sway = graph.sample(bones, "turn_vector", VECTOR, graph.attribute("bone", "INT"))
        freedom = graph.multiply_add(graph.vector_math("LENGTH", turn), -1 / _FLATTEST, 1)
        turn = graph.vector_math("MULTIPLY_ADD", sway, freedom, turn)
    matrix = graph.value("GeometryNodeInstanceTransform")
    cells = list(graph.node("FunctionNodeSeparateMatrix", {"Matrix": matrix}).outputs)
    cells[8:11] = graph.xyz(graph.rotate_by(graph.vector(*cells[8:11]), turn))
    leaning = graph.node("FunctionNodeCombineMatrix")
    for cell, target in zip(cells, leaning.inputs, strict=True):
        graph.link(cell, target)
    inputs = {"Instances": copies, "Transform": leaning.outputs[0]}
    return graph.value("GeometryNodeSetInstanceTransform", inputs)


def pushers_socket(group: bpy.types.NodeTree | None) -> bpy.types.NodeSocket | None:
    node = group and group.nodes.get(PUSHERS_NODE)
    return node.inputs["Collection"] if node else None
