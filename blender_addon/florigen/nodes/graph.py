"""Builds node trees by socket name, since socket indices move between Blender versions."""

from collections.abc import Callable, Mapping
from functools import partialmethod
from graphlib import TopologicalSorter
from typing import Any

import bpy

from ..colour import scene_linear
from ..compatibility import node_tree_of

# An output socket to link, or a value to set.
Source = Any

# The inputs of a group, with their defaults: numbers and colours.
Controls = Mapping[str, float | tuple[float, float, float]]

_COLUMN_WIDTH = 260
_ROW_HEIGHT = 300


def socket(sockets: bpy.types.bpy_prop_collection, name: str) -> bpy.types.NodeSocket:
    """Finds a socket by its identifier, or else by name among those that are enabled."""
    for candidate in sockets:
        if candidate.identifier == name:
            return candidate
    return next(each for each in sockets if each.name == name and each.enabled)


def value_for(target: bpy.types.NodeSocket, value: Any) -> object:
    return (*scene_linear(value), 1) if target.type == "RGBA" else value


class Graph:
    def __init__(self, tree: bpy.types.NodeTree, output_kind: str = "NodeGroupOutput") -> None:
        self.tree, self._output_kind = tree, output_kind

    def link(self, source: bpy.types.NodeSocket, target: bpy.types.NodeSocket) -> None:
        self.tree.links.new(source, target)

    def assign(self, owner: bpy.types.bpy_struct, name: str, value: object) -> None:
        setattr(owner, name, value)

    def feed(self, node: bpy.types.Node, inputs: Mapping[str, Source]) -> None:
        for name, source in inputs.items():
            target = socket(node.inputs, name)
            if isinstance(source, bpy.types.NodeSocket):
                self.link(source, target)
            else:
                self.assign(target, "default_value", value_for(target, source))

    def stops_of(self, ramp: bpy.types.Node, count: int) -> list[bpy.types.ColorRampElement]:
        """So many, evenly spaced."""
        stops = ramp.color_ramp.elements
        for index in range(1, count - 1):
            stops.new(index / (count - 1))
        return list(stops)

    def node(
        self, kind: str, inputs: Mapping[str, Source] | None = None, **properties: object
    ) -> bpy.types.Node:
        node = self.tree.nodes.new(kind)
        for name, value in properties.items():
            setattr(node, name, value)
        self.feed(node, inputs or {})
        return node

    def value(
        self, kind: str, inputs: Mapping[str, Source] | None = None, **properties: object
    ) -> Source:
        """Adds a node, and returns its first enabled output."""
        outputs = self.node(kind, inputs, **properties).outputs
        return next(output for output in outputs if output.enabled)

    def math(self, operation: str, *operands: Source) -> Source:
        inputs = dict(zip(("Value", "Value_001", "Value_002"), operands, strict=False))
        return self.value("ShaderNodeMath", inputs, operation=operation)

    add = partialmethod(math, "ADD")
    subtract = partialmethod(math, "SUBTRACT")
    multiply = partialmethod(math, "MULTIPLY")
    divide = partialmethod(math, "DIVIDE")
    multiply_add = partialmethod(math, "MULTIPLY_ADD")
    minimum = partialmethod(math, "MINIMUM")
    maximum = partialmethod(math, "MAXIMUM")

    def clamp(self, value: Source, least: Source, most: Source) -> Source:
        return self.minimum(self.maximum(value, least), most)

    def vector_math(self, operation: str, *operands: Source) -> Source:
        inputs = dict(zip(("Vector", "Vector_001", "Vector_002"), operands, strict=False))
        return self.value("ShaderNodeVectorMath", inputs, operation=operation)

    def scale(self, vector: Source, factor: Source) -> Source:
        inputs = {"Vector": vector, "Scale": factor}
        return self.value("ShaderNodeVectorMath", inputs, operation="SCALE")

    def vector(self, x: Source = 0, y: Source = 0, z: Source = 0) -> Source:
        return self.value("ShaderNodeCombineXYZ", {"X": x, "Y": y, "Z": z})

    def mix(self, factor: Source, a: Source, b: Source) -> Source:
        inputs = {"Factor_Float": factor, "A_Float": a, "B_Float": b}
        return self.value("ShaderNodeMix", inputs, data_type="FLOAT")

    def mix_color(self, factor: Source, a: Source, b: Source, blend: str = "MIX") -> Source:
        inputs = {"Factor_Float": factor, "A_Color": a, "B_Color": b}
        return self.value("ShaderNodeMix", inputs, data_type="RGBA", blend_type=blend)

    def channels(self, color: Source) -> tuple[Source, Source, Source]:
        red, green, blue = self.node("ShaderNodeSeparateColor", {"Color": color}).outputs
        return red, green, blue

    def xyz(self, vector: Source) -> list[Source]:
        return list(self.node("ShaderNodeSeparateXYZ", {"Vector": vector}).outputs)

    def smoothstep(self, start: Source, end: Source, value: Source) -> Source:
        inputs = {"Value": value, "From Min": start, "From Max": end}
        return self.value("ShaderNodeMapRange", inputs, interpolation_type="SMOOTHSTEP")

    def diffuse(self, color: Source) -> Source:
        return self.value("ShaderNodeBsdfDiffuse", {"Color": color})

    def emission(self, color: Source) -> Source:
        return self.value("ShaderNodeEmission", {"Color": color})

    def add_shaders(self, a: Source, b: Source) -> Source:
        return self.value("ShaderNodeAddShader", {"Shader": a, "Shader_001": b})

    def mix_shaders(self, factor: Source, a: Source, b: Source) -> Source:
        return self.value("ShaderNodeMixShader", {"Fac": factor, "Shader": a, "Shader_001": b})

    def finish(self, outputs: Mapping[str, Source]) -> bpy.types.NodeTree:
        """Adds the output node, and arranges the tree."""
        self.node(self._output_kind, outputs)
        self.arrange()
        return self.tree

    def arrange(self) -> None:
        """Puts each node in a column left of all that it feeds, so that an artist can follow."""
        nodes = list(self.tree.nodes)
        feeders: dict[bpy.types.Node, list[bpy.types.Node]] = {node: [] for node in nodes}
        for link in self.tree.links:
            feeders[link.to_node].append(link.from_node)
        columns = dict.fromkeys(nodes, 0)
        for node in reversed(list(TopologicalSorter(feeders).static_order())):
            for feeder in feeders[node]:
                columns[feeder] = max(columns[feeder], columns[node] + 1)
        rows = dict.fromkeys(columns.values(), 0)
        places = []
        for column in columns.values():
            places += [-_COLUMN_WIDTH * column, -_ROW_HEIGHT * rows[column]]
            rows[column] += 1
        # All at once, since Blender goes over the whole tree after each change to a node.
        self.tree.nodes.foreach_set("location", places)


def empty_graph(owner: bpy.types.ID) -> Graph:
    """The cleared node tree of a new material or world."""
    tree = node_tree_of(owner)
    tree.nodes.clear()
    return Graph(tree, f"ShaderNodeOutput{owner.id_type.title()}")


def shader_group(
    name: str, controls: Controls, build: Callable[[Graph, Mapping[str, Source]], Source]
) -> bpy.types.NodeTree:
    """The existing group of this name, so that an artist's edits reach new plants; or a new one."""
    if (group := bpy.data.node_groups.get((name, None))) is not None:
        return group
    group = bpy.data.node_groups.new(name, "ShaderNodeTree")
    for control, default in controls.items():
        kind = "NodeSocketColor" if isinstance(default, tuple) else "NodeSocketFloat"
        item = group.interface.new_socket(control, in_out="INPUT", socket_type=kind)
        item.default_value = (*scene_linear(default), 1) if isinstance(default, tuple) else default
    group.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    graph = Graph(group)
    inputs = {output.name: output for output in graph.node("NodeGroupInput").outputs}
    return graph.finish({"Shader": build(graph, inputs)})
