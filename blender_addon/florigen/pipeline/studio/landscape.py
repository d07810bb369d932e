"""The landscape round the plant. The generator scatters it, and this makes its objects."""

from collections.abc import Sequence

import bpy
import numpy as np

from ...engine.plant_file import Instances, Json
from ...engine.process import Run
from ...importer.instancer import make_instancer
from ...importer.meshes import set_attributes
from ..records import read_records
from .camera import View
from .props import grow_prop, make_earth


def _scatter(view: View, options: Sequence[str]) -> list[Json]:
    keys = ("x", "distance", "height", "half_width", "plant_size")
    camera = [f"--{key.replace('_', '-')}={float(getattr(view, key))}" for key in keys]
    with Run() as run:
        path = run.folder / "landscape.studio"
        run.start(["studio", *camera, *options, f"--output={path}"])
        run.output()
        return list(read_records(path))


def _add_prop(scene: bpy.types.Scene, prop: Json, options: Sequence[str]) -> None:
    name, variants = prop["name"], prop["variants"]
    tints = np.concatenate([each.pop("tints") for each in variants])
    if not len(tints):
        return
    shapes = prop.get("shapes")
    meshes = (
        make_earth(shapes, is_stone=name == "pebbles")
        if shapes
        else grow_prop(name, len(variants), options)
    )
    instancer, _ = make_instancer(name, meshes, [Instances(**each) for each in variants])
    set_attributes(instancer.data, "POINT", tint=tints)
    scene.collection.objects.link(instancer)


def add_landscape(
    scene: bpy.types.Scene, view: View, options: Sequence[str], season: Sequence[str] = ()
) -> float:
    """Returns the height at which the plain ground must lie.

    `options` are those of `florigen studio`, and `season` the generator's for the trees.
    """
    header, *props = _scatter(view, options)
    for prop in props:
        _add_prop(scene, prop, season if prop["name"] == "treeline" else ())
    return float(header["floor"])
