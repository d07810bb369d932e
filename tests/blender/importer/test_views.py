"""What is open, and what has which colour, read from the meshes that Blender gets."""

import bpy
import florigen
import numpy as np
import pytest
from looking import attribute


def organs_from_base_to_tip(mesh, chosen):
    ids = attribute(mesh, "organ_id", "value", np.int32).ravel()
    pivots = attribute(mesh, "pivot", "vector", np.float32, 3)
    masks = [ids == each for each in np.unique(ids[chosen])]
    return sorted(masks, key=lambda mask: pivots[mask][0, 2])


@pytest.mark.parametrize(("curve", "first"), [([[0, 0], [1, 2]], 0), ([[0, 2], [1, 0]], -1)])
def test_flowers_open_from_the_base_or_from_the_tip(curve, first):
    settings = {"instancing": "none", "flower.size": 0.02, "flower.ripening": {"curve": curve}}
    mesh = florigen.add_plant("inflorescences/spike", settings=settings).data
    slot = [material.name for material in mesh.materials].index("spike flower")
    faces = attribute(mesh, "material_index", "value", np.int32).ravel() == slot
    corners = attribute(mesh, ".corner_vert", "value", np.int32).reshape(-1, 3)[faces]
    points = attribute(mesh, "position", "vector", np.float32, 3)
    widths = [
        np.linalg.norm(points[mask][:, None] - points[mask], axis=2).max()
        for mask in organs_from_base_to_tip(mesh, corners)
    ]
    assert widths[first] > 0.017 > 0.011 > widths[-1 - first]


def test_a_diagram_colours_axes_by_physiological_age_and_leaves_by_growth_age(tmp_path):
    path = tmp_path / "stem.toml"
    state = "[[automaton.macrostate]]\nmicrostates = [{}]\nrepeats = 2\nphysiological_age = "
    path.write_text(f'format = 1\ninstancing = "none"\nage = 6\n{state}1\nthen = 2\n{state}2\n')
    root = florigen.add_plant(path, view="diagram")
    mesh = root.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    colors = attribute(mesh, "plain_color", "vector", np.float32, 3)
    stem, *leaves = organs_from_base_to_tip(mesh, slice(None))
    stem &= np.isin(np.arange(len(stem)), attribute(mesh, ".corner_vert", "value", np.int32))
    heights = attribute(mesh, "position", "vector", np.float32, 3)[:, 2]
    lower, upper = (
        np.unique(colors[stem & part], axis=0) for part in (heights < 0.19, heights > 0.21)
    )
    assert len(lower) == len(upper) == 1
    assert np.abs(lower - upper).max() > 0.5
    greens = [colors[leaf][0, 1] for leaf in leaves]
    assert len(greens) == 4
    assert np.all(np.diff(greens) > 0)
