"""The last task: the manifest and the contact sheet."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from ...errors import FlorigenError, reason_of
from ..montage import write_contact_sheet
from .build_state import Product
from .fingerprints import fingerprint
from .manifest import make_manifest
from .plan import Take
from .workspace import Workspace

_CAPTIONED = ("camera", "light", "stage")

# A thumbnail, if it has been made, and its caption.
Cell = tuple[Product | None, str]


def _caption(take: Take, *, is_finished: bool) -> str:
    look = [Path(take.words[key]).stem for key in _CAPTIONED if key in take.words]
    return ", ".join([f"{take.shot}: {take.label}", *look]) + " (unfinished)" * (not is_finished)


def _sheet_of(workspace: Workspace, cells: Sequence[Cell]) -> Product | None:
    keys = [(picture and picture.key, caption) for picture, caption in cells]
    path = workspace.job.contact_sheet
    return Product(path, fingerprint(keys)) if path else None


def _cell(workspace: Workspace, take: Take) -> Cell:
    thumbnail, lacking = workspace.thumbnail_of(take), workspace.state.lacking
    caption = _caption(take, is_finished=not lacking(workspace.products_of_take(take)))
    return (None if lacking([thumbnail]) else thumbnail), caption


def _write_sheet(workspace: Workspace, sheet: Product, cells: Sequence[Cell]) -> None:
    with workspace.scratch() as scratch:
        path = scratch / f"sheet{Path(sheet.path).suffix}"
        files = [(workspace.folder / each.path if each else None, text) for each, text in cells]
        write_contact_sheet(files, path)
        workspace.state.deliver(sheet, path)


def _tidy(workspace: Workspace) -> None:
    """Removes the job's temporary files, except the plants and frames of unfinished outputs."""
    workspace.clear("scratch")
    for plant in workspace.home.glob("plants/*"):
        if plant.is_file() and not workspace.users_of(plant.stem):
            plant.unlink()
    takes = workspace.job.takes
    waiting = filter(workspace.lacking_films, takes)
    kept = {(workspace.folder / workspace.own_frames(take)[0].path).parent for take in waiting}
    for folder in set(workspace.home.glob("frames/*")) - kept:
        shutil.rmtree(folder, ignore_errors=True)
    shown = {workspace.folder / workspace.thumbnail_of(take).path for take in takes}
    for thumbnail in set(workspace.home.glob("thumbnails/*")) - shown:
        thumbnail.unlink()


def summaries_due(workspace: Workspace, *, has_work: bool) -> list[str]:
    """The paths of the manifest and the sheet, if a run that went well would write them."""
    takes = workspace.job.takes
    cells = [(workspace.thumbnail_of(each), _caption(each, is_finished=True)) for each in takes]
    sheet = _sheet_of(workspace, cells)
    sheets = workspace.state.lacking([sheet] if sheet else [])
    manifest, *_ = make_manifest(workspace, sheet, [])
    if has_work or sheets:
        manifest = Product(manifest.path, "not yet known")
    return [each.path for each in (*workspace.state.lacking([manifest]), *sheets)]


def write_report(workspace: Workspace) -> int:
    """Prints a summary too. Returns the exit code, which is 0 if all is made."""
    workspace.guard.check(workspace.job.manifest)
    cells = [_cell(workspace, take) for take in workspace.job.takes]
    failures = workspace.failures()
    if (sheet := _sheet_of(workspace, cells)) and workspace.state.lacking([sheet]):
        try:
            _write_sheet(workspace, sheet, cells)
        except (FlorigenError, OSError, RuntimeError) as error:
            failures.append({"task": "draw the contact sheet", "cause": reason_of(error)})
    product, text, takes = make_manifest(workspace, sheet, failures)
    workspace.deliver_text(product, text)
    _tidy(workspace)
    summaries = filter(None, (product, sheet))
    kept = workspace.kept() + [each for own in summaries for each in workspace.state.kept(own)]
    made = sum(len(take["outputs"]) for take in takes)
    missing = sum(len(take["missing"]) for take in takes)
    lines = [*kept, *(f"failed: {each['task']}: {each['cause']}" for each in failures)]
    total = f"{made} files are current and {missing} missing; see {workspace.folder / product.path}"
    print(*lines, total, sep="\n", file=sys.stderr)
    return 1 if failures or missing or not all(each.is_current for each in kept) else 0
