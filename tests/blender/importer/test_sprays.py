"""In a shot of the seasons, a twig's leaves are one mesh, and look as single instances would."""

from dataclasses import replace

import bpy
import florigen
import numpy as np
import pytest
from florigen.document.importing import place_plant
from florigen.engine.commands import generate
from looking import attribute
from mathutils.kdtree import KDTree


@pytest.fixture(scope="module")
def year():
    return generate("birch", ["--age=19", "--quality=draft", "--animate=seasons", "--frames=73"])


def with_single_leaves(file):
    groups = [replace(each, sprays=None) for each in file.animation.instanced]
    return replace(file, animation=replace(file.animation, instanced=groups, sprays=None))


def vertices_of(file):
    """For each: its place, and what its colour depends on. Also how many instances it took."""
    root = place_plant(file)
    instances = sum(1 for _ in bpy.context.evaluated_depsgraph_get().object_instances)
    (real,) = florigen.make_real(root)
    phase, shade, ageing = (
        attribute(real.data, name, "value", np.float32) for name in ("phase", "shade", "ageing")
    )
    places = attribute(real.data, "position", "vector", np.float32, 3)
    maturity = attribute(real.data, "weathering", "color", np.float32, 4)[:, :1]
    bpy.data.objects.remove(real)
    return np.hstack((places, np.sin(2 * np.pi * phase), shade, 2 * maturity + ageing)), instances


# In spring, in summer and in autumn.
@pytest.mark.parametrize("frame", [22, 36, 54])
def test_each_leaf_has_its_own_place_and_colour(scene, year, frame):
    scene.frame_set(frame)
    (merged, few), (single, many) = vertices_of(year), vertices_of(with_single_leaves(year))
    assert few < many
    assert merged.shape == single.shape
    tree = KDTree(len(single))
    for index, place in enumerate(single[:, :3].tolist()):
        tree.insert(place, index)
    tree.balance()
    for vertex in merged[:: len(merged) // 3000]:
        near = [index for _, index, _ in tree.find_range(vertex[:3].tolist(), 2e-5)]
        assert np.abs(single[near] - vertex).max(axis=1).min() < 1e-3


def test_in_winter_no_leaf_is_left_as_a_point(scene, year):
    scene.frame_set(73)
    assert vertices_of(year)[0].shape[0] == vertices_of(with_single_leaves(year))[0].shape[0]
