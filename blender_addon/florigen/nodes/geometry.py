"""Builds geometry node groups. A `kind` is an attribute's data type, as Blender spells it."""

import bpy
from mathutils import Matrix

from ..compatibility import INTEGER_MATH, use_matrix_mode
from .graph import Graph, Source, socket

VECTOR, ROTATION, COLOR, MATRIX = "FLOAT_VECTOR", "QUATERNION", "FLOAT_COLOR", "FLOAT4X4"
_MIXED_AS = {VECTOR: "VECTOR", ROTATION: "ROTATION", COLOR: "RGBA"}


def set_matrix(node: bpy.types.Node, matrix: Matrix) -> None:
    """Sets the inputs of a Combine Matrix node."""
    values = (value for column in matrix.col for value in column)
    for target, value in zip(node.inputs, values, strict=True):
        if target.default_value != value:
            target.default_value = value


class GeometryGraph(Graph):
    """A new node group that takes geometry and gives geometry."""

    def __init__(self, name: str) -> None:
        super().__init__(bpy.data.node_groups.new(name, "GeometryNodeTree"))
        interface = self.tree.interface
        for side in ("INPUT", "OUTPUT"):
            interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")

    def input(self) -> Source:
        return self.value("NodeGroupInput")

    def add_input(self, name: str, kind: str) -> Source:
        """`kind` is a socket's, such as Float or Matrix."""
        self.tree.interface.new_socket(name, in_out="INPUT", socket_type=f"NodeSocket{kind}")
        return self.node("NodeGroupInput").outputs[name]

    def matrix_of(self, owner: Source) -> Source:
        return self.node("GeometryNodeObjectInfo", {"Object": owner}).outputs["Transform"]

    def own_matrix(self) -> Source:
        """That of the object whose modifier this is, which differs between its duplicates."""
        return self.matrix_of(self.value("GeometryNodeSelfObject"))

    def geometry_of(self, owner: bpy.types.Object) -> Source:
        return self.node("GeometryNodeObjectInfo", {"Object": owner}).outputs["Geometry"]

    def component(self, geometry: Source, name: str) -> Source:
        return self.node("GeometryNodeSeparateComponents", {"Geometry": geometry}).outputs[name]

    def join(self, *geometries: Source) -> Source:
        node = self.node("GeometryNodeJoinGeometry")
        for geometry in geometries:
            self.feed(node, {"Geometry": geometry})
        return node.outputs["Geometry"]

    def delete(self, geometry: Source, selection: Source, domain: str = "POINT") -> Source:
        inputs = {"Geometry": geometry, "Selection": selection}
        return self.value("GeometryNodeDeleteGeometry", inputs, domain=domain)

    def set_position(self, geometry: Source, position: Source, selection: Source = True) -> Source:
        inputs = {"Geometry": geometry, "Position": position, "Selection": selection}
        return self.value("GeometryNodeSetPosition", inputs)

    def attribute(self, key: str, kind: str) -> Source:
        return self.value("GeometryNodeInputNamedAttribute", {"Name": key}, data_type=kind)

    def store(
        self, geometry: Source, key: str, kind: str, value: Source, domain: str = "POINT"
    ) -> Source:
        inputs = {"Geometry": geometry, "Name": key, "Value": value}
        return self.value("GeometryNodeStoreNamedAttribute", inputs, data_type=kind, domain=domain)

    def sample(self, source: Source, key: str, kind: str, index: Source) -> Source:
        inputs = {"Geometry": source, "Value": self.attribute(key, kind), "Index": index}
        return self.value("GeometryNodeSampleIndex", inputs, data_type=kind)

    def extremes(
        self, source: Source, value: Source, selection: Source = True, domain: str = "POINT"
    ) -> tuple[Source, Source]:
        """The least and the greatest of a number."""
        inputs = {"Geometry": source, "Selection": selection, "Attribute": value}
        found = self.node("GeometryNodeAttributeStatistic", inputs, domain=domain).outputs
        return socket(found, "Min"), socket(found, "Max")

    def mix_as(self, kind: str, share: Source, first: Source, second: Source) -> Source:
        inputs = {"Factor_Float": share, "A": first, "B": second}
        return self.value("ShaderNodeMix", inputs, data_type=_MIXED_AS.get(kind, kind))

    def sample_between(
        self, source: Source, key: str, kind: str, start: Source, along: Source
    ) -> Source:
        """Interpolates an attribute between the two points either side of start + along."""
        # Added as integers, since a float cannot count all the points.
        indices = (
            self.value(INTEGER_MATH, {"Value": start, "Value_001": self.math(rounding, along)})
            for rounding in ("FLOOR", "CEIL")
        )
        first, second = (self.sample(source, key, kind, index) for index in indices)
        return self.mix_as(kind, self.math("FRACT", along), first, second)

    def rotate(self, vector: Source, rotation: Source) -> Source:
        return self.value("FunctionNodeRotateVector", {"Vector": vector, "Rotation": rotation})

    def chain_rotations(self, first: Source, second: Source) -> Source:
        return self.value("FunctionNodeRotateRotation", {"Rotation": first, "Rotate By": second})

    def rotate_by(self, vector: Source, turn: Source) -> Source:
        return self.rotate(vector, self.rotation_by(turn))

    def rotation_by(self, turn: Source) -> Source:
        """About a vector, by its length in radians."""
        inputs = {"Axis": turn, "Angle": self.vector_math("LENGTH", turn)}
        return self.value("FunctionNodeAxisAngleToRotation", inputs)

    def product(self, outer: Source, inner: Source) -> Source:
        return self.value("FunctionNodeMatrixMultiply", {"Matrix": outer, "Matrix_001": inner})

    def inverse(self, matrix: Source) -> Source:
        return self.value("FunctionNodeInvertMatrix", {"Matrix": matrix})

    def transform_direction(self, direction: Source, matrix: Source) -> Source:
        inputs = {"Direction": direction, "Transform": matrix}
        return self.value("FunctionNodeTransformDirection", inputs)

    def constant_matrix(self, matrix: Matrix, **properties: object) -> Source:
        node = self.node("FunctionNodeCombineMatrix", None, **properties)
        set_matrix(node, matrix)
        return node.outputs[0]

    def transform_point(self, point: Source, matrix: Source) -> Source:
        return self.value("FunctionNodeTransformPoint", {"Vector": point, "Transform": matrix})

    def transform(self, geometry: Source, matrix: Source) -> Source:
        node = self.node("GeometryNodeTransform", {"Geometry": geometry})
        use_matrix_mode(node)
        self.feed(node, {"Transform": matrix})
        return node.outputs[0]
