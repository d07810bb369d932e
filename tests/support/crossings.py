"""Counts organs that cross, on the triangles of a file and with Blender's own overlap test."""

from dataclasses import dataclass

import bpy  # noqa: F401  (it brings mathutils)
import numpy as np
from mathutils.bvhtree import BVHTree

# The organs of one node meet where they leave it, so this share of their length does not count.
FOOT = 0.15


@dataclass(frozen=True)
class Crossings:
    leaves: int
    crossing_leaves: int  # that cross another leaf
    blossoms: int  # flowers and fruit
    crossed_blossoms: int


def _organs(file, parts):
    """Corners, and for each triangle its organ and whether that is a leaf."""
    corners, feet, ids, kinds = [], [], [], []
    for part in parts:
        material = file.materials[part.material]
        is_blossom = material["kind"] == "petal" or material["name"].endswith("fruit")
        if not is_blossom and material["kind"] != "blade":
            continue
        first = part.triangles[:, 0]
        corners.append(part.positions[part.triangles])
        feet.append(part.pivots[first])
        ids.append(part.organ_ids[first])
        kinds.append(np.full(len(first), not is_blossom))
    return [np.concatenate(each) for each in (corners, feet, ids, kinds)] if corners else None


def count_crossings(file, parts):
    """Within one mesh. A whole plant is one with `instancing = "none"`."""
    if not (found := _organs(file, parts)):
        return Crossings(0, 0, 0, 0)
    corners, feet, ids, is_leaf = found
    _, first, organs = np.unique(ids, return_index=True, return_inverse=True)
    distances = np.linalg.norm(corners - feet[first][organs, None], axis=2)
    lengths = np.zeros(len(first))
    np.maximum.at(lengths, organs, distances.max(axis=1))
    kept = distances.min(axis=1) > FOOT * lengths[organs]
    points, organs = corners[kept].reshape(-1, 3), organs[kept]
    tree = BVHTree.FromPolygons(
        points.tolist(), np.arange(len(points)).reshape(-1, 3).tolist(), all_triangles=True
    )
    pairs = organs[np.array(tree.overlap(tree), int).reshape(-1, 2)]
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    leaves = is_leaf[first]
    crossed = np.unique(pairs)
    return Crossings(
        int(leaves.sum()),
        len(np.unique(pairs[leaves[pairs].all(axis=1)])),
        int((~leaves).sum()),
        int((~leaves[crossed]).sum()),
    )
