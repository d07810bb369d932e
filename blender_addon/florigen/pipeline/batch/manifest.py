"""The manifest: what a job has made, and from what. It holds no path of the machine."""

import json
import os
import re
from collections.abc import Callable
from pathlib import Path

from ...engine.plant_file import Json, map_strings
from ...version import __version__
from .build_state import Product
from .fingerprints import fingerprint
from .plan import Take
from .workspace import Workspace

FORMAT = 1
# Matches the folders of an absolute path within some text, on any system.
_FOLDERS = re.compile(r"""(?<![^\s=('"])(?:[A-Za-z]:)?[/\\](?:[^/\\:'"]+[/\\])+""")


def _without_folders(workspace: Workspace, text: str, is_folder: Callable[[str], object]) -> str:
    """Makes each absolute path relative to the job's folder, or else reduces it to its name."""
    for folder in (f"{workspace.folder}{os.sep}", f"{workspace.folder.as_posix()}/"):
        text = text.replace(folder, "")
    if os.path.isabs(text) and os.path.exists(text):
        return os.path.basename(text)
    return _FOLDERS.sub(lambda found: "" if is_folder(found[0]) else found[0], text)


def _settings(workspace: Workspace, take: Take) -> object:
    # Only real folders are removed, since an L-system has slashes too.
    return map_strings(take.settings, lambda text: _without_folders(workspace, text, os.path.isdir))


def _inputs(take: Take) -> dict[str, str]:
    """Inputs outside the job's folder are listed by name, with a number if two names clash."""
    inputs = {path: known for path, known in take.inputs.items() if not os.path.isabs(path)}
    for path in filter(os.path.isabs, take.inputs):
        name, number = os.path.basename(path), 1
        while name in inputs:
            number += 1
            name = f"{os.path.basename(path)} ({number})"
        inputs[name] = take.inputs[path]
    return inputs


def _from_job(workspace: Workspace, path: str) -> str:
    """An output's path relative to the job. On Windows, no relative path leads to another drive."""
    is_reachable = os.path.isabs(path) and Path(path).drive == workspace.folder.drive
    return Path(os.path.relpath(path, workspace.folder)).as_posix() if is_reachable else path


def _describe_take(workspace: Workspace, take: Take, times: list[object]) -> Json:
    made, missing, kept = [], [], []
    for output in take.outputs:
        for product in workspace.products_of(take, output):
            files, others = workspace.state.files_of(product), workspace.state.kept(product)
            facts: Json = {"frame": product.frame} if output.kind == "picture" else {}
            facts |= {"triangles": output.level} if output.level else {}
            for file in files:
                content = {"bytes": file["bytes"], "sha256": file["sha256"]}
                made.append({"path": _from_job(workspace, file["path"])} | content | facts)
            times += [file.get("time") for file in files]
            kept += [each.path for each in others]
            missing += [each.path for each in others if not each.is_current]
            missing += [each.path for each in workspace.state.lacking([product])]
    return {
        "shot": take.shot,
        "label": take.label,
        "settings": _settings(workspace, take),
        "plant_hash": take.plant.key,
        "inputs": _inputs(take),
        "start_frame": take.timeline.first,
        "frames": workspace.length_of(take) or None,
        "outputs": made,
        "kept": [_from_job(workspace, path) for path in kept],
        "missing": [_from_job(workspace, path) for path in missing],
    }


def make_manifest(
    workspace: Workspace, sheet: Product | None, failures: list[dict[str, str]]
) -> tuple[Product, str, list[Json]]:
    """Describes the job's folder as it is now.

    Returns a product that is outdated once any output is written again, the text, and its takes.
    """
    job = workspace.job
    times: list[object] = []
    takes = [_describe_take(workspace, take, times) for take in job.takes]
    sheets = workspace.state.files_of(sheet) if sheet else []
    home = (workspace.folder / job.manifest).parent
    manifest = {
        "format": FORMAT,
        "florigen": __version__,
        "blender": job.blender,
        "job": Path(os.path.relpath(workspace.folder / job.name, home)).as_posix(),
        "job_sha256": job.hash,
        "contact_sheet": _from_job(workspace, job.contact_sheet) or None,
        "contact_sheet_sha256": sheets[0]["sha256"] if sheets else None,
        "takes": takes,
        "failures": [
            each | {"cause": _without_folders(workspace, each["cause"], bool)} for each in failures
        ],
    }
    text = json.dumps(manifest, indent=1, ensure_ascii=False) + "\n"
    return Product(job.manifest, fingerprint(text, times)), text, takes
