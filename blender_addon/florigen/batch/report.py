"""The last task: the manifest and the contact sheet."""

import json
import os
import shutil
from pathlib import Path

import bpy

from ..montage import write_contact_sheet
from ..plant_file import Json
from ..version import __version__
from .fingerprints import fingerprint
from .ledger import Product, write_text
from .plan import Take
from .workspace import Workspace

FORMAT = 1
_CAPTIONED = ("camera", "light", "stage")


def _describe_take(space: Workspace, take: Take) -> Json:
    made, missing = [], []
    for output in take.outputs:
        for product in space.products_of(take, output):
            files = space.ledger.files_of(product)
            facts = {"frame": product.frame} if product.frame else {}
            level = {"triangles": output.level} if output.level else {}
            made += [
                {key: file[key] for key in ("path", "bytes", "sha256")} | facts | level
                for file in files
            ]
            if not files:
                missing.append(product.path)
    return {
        "shot": take.shot,
        "label": take.label,
        "settings": take.settings,
        "plant_hash": take.plant.key,
        "inputs": take.inputs,
        "frames": space.length_of(take) or None,
        "outputs": made,
        "missing": missing,
    }


def _write_sheet(space: Workspace, takes: list[Json]) -> None:
    cells, keys = [], []
    for take, facts in zip(space.job.takes, takes, strict=True):
        thumbnail = space.thumbnail_of(take)
        has_picture = not space.ledger.lacking([thumbnail])
        look = [Path(take.words[key]).stem for key in _CAPTIONED if key in take.words]
        caption = ", ".join([f"{take.shot}: {take.label}", *look])
        caption += " (unfinished)" * bool(facts["missing"])
        cells.append((space.folder / thumbnail.path if has_picture else None, caption))
        keys.append((has_picture and thumbnail.key, caption))
    sheet = Product(space.job.contact_sheet, fingerprint(keys))
    if space.ledger.lacking([sheet]):
        with space.scratch() as scratch:
            path = scratch / f"sheet{Path(sheet.path).suffix}"
            write_contact_sheet(cells, path)
            space.ledger.deliver(sheet, path)


def _tidy(space: Workspace) -> None:
    """It keeps the frames of films that are not yet assembled."""
    space.clear("plants", "scratch")
    takes = space.job.takes
    waiting = [take for take in takes if space.ledger.lacking(space.products_by_kind(take, "film"))]
    kept = {(space.folder / space.own_frames(take)[0].path).parent for take in waiting}
    for folder in set(space.home.glob("frames/*")) - kept:
        shutil.rmtree(folder, ignore_errors=True)
    shown = {space.folder / space.thumbnail_of(take).path for take in takes}
    for thumbnail in set(space.home.glob("thumbnails/*")) - shown:
        thumbnail.unlink()


def write_report(space: Workspace) -> tuple[str, bool]:
    """Returns a summary, and whether all is made."""
    job, path = space.job, space.folder / space.job.manifest
    takes, failures = [_describe_take(space, take) for take in job.takes], space.failures()
    manifest = {
        "format": FORMAT,
        "florigen": __version__,
        "blender": bpy.app.version_string,
        "job": Path(os.path.relpath(space.folder / job.name, path.parent)).as_posix(),
        "job_sha256": job.hash,
        "contact_sheet": job.contact_sheet or None,
        "takes": takes,
        "failures": failures,
    }
    space.fence.check(job.manifest)
    write_text(path, json.dumps(manifest, indent=1, ensure_ascii=False) + "\n")
    if job.contact_sheet:
        _write_sheet(space, takes)
    _tidy(space)
    made, missing = (sum(len(take[key]) for take in takes) for key in ("outputs", "missing"))
    lines = [f"failed: {each['task']}: {each['cause']}" for each in failures]
    lines.append(f"{made} files are current and {missing} missing; see {path}")
    return "\n".join(lines), not (failures or missing)
