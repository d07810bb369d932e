"""Follows the building of a node tree that exists, to find the values that are now different.

Setting those costs Blender little. A new tree makes it evaluate the whole scene again.
"""

from collections.abc import Mapping

import bpy
import numpy as np

from .graph import Graph, Source


class OtherTreeError(Exception):
    """The tree differs in more than its values."""


def require_same(is_same: object) -> None:
    if not is_same:
        raise OtherTreeError


class RetracedGraph(Graph):
    """It changes nothing until `apply`. Its methods raise OtherTreeError."""

    def __init__(self, tree: bpy.types.NodeTree) -> None:
        super().__init__(tree)
        self._nodes = iter(list(tree.nodes))
        self._links = {(each.from_socket, each.to_socket) for each in tree.links}
        self._values: list[tuple[bpy.types.bpy_struct, str, object]] = []

    def link(self, source: bpy.types.NodeSocket, target: bpy.types.NodeSocket) -> None:
        require_same((source, target) in self._links)
        self._links.remove((source, target))

    def assign(self, owner: bpy.types.bpy_struct, name: str, value: object) -> None:
        self._values.append((owner, name, value))

    def stops_of(self, ramp: bpy.types.Node, count: int) -> list[bpy.types.ColorRampElement]:
        require_same(len(ramp.color_ramp.elements) == count)
        return list(ramp.color_ramp.elements)

    def node(
        self, kind: str, inputs: Mapping[str, Source] | None = None, **properties: object
    ) -> bpy.types.Node:
        node = next(self._nodes, None)
        require_same(node and node.bl_idname == kind and not node.mute)
        require_same(all(getattr(node, name) == value for name, value in properties.items()))
        self.feed(node, inputs or {})
        return node

    def arrange(self) -> None:
        """The last step of building, so nothing may be left over."""
        require_same(not self._links and next(self._nodes, None) is None)

    def apply(self) -> None:
        for owner, name, value in self._values:
            # Each assignment makes Blender go over the tree.
            if np.any(np.array(getattr(owner, name), np.float32) != np.array(value, np.float32)):
                setattr(owner, name, value)
