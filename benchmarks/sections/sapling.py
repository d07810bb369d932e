import json
from functools import partial
from pathlib import Path

from ..measuring import run_process
from ..programs import info, probe
from ..report import Report, Target, method, table

SCRIPT = Path(__file__).parents[1] / "probes/sapling.py"
LEAST = {"preview": 70, "draft": 50}
MAPLE = "Sapling's `japanese_maple`"


def time_maple(plan):
    result, overrides = plan.folder / "maple.json", json.dumps(plan.pick({}, {"levels": 2}))
    blender = ["blender", "--background", "--factory-startup", "--python-exit-code", "1"]
    # Debian's Blender takes its libraries from the first Python on the path.
    run_process([*blender, "--python", SCRIPT, "--", overrides, result], env={"PATH": "/usr/bin"})
    return json.loads(result.read_text())


def run(plan):
    """The birch from call to objects, beside Sapling's maple."""
    ours = [partial(probe, "adding.add_plant", "birch", plan.age, quality) for quality in LEAST]
    (maple, *birches), rounds = plan.take_turns(partial(time_maple, plan), *ours, budget=50)
    theirs = maple["leaves"] / maple["seconds"]
    rows = [(MAPLE, maple["leaves"], maple["seconds"], theirs, 1)]
    targets = []
    for (quality, least), birch in zip(LEAST.items(), birches, strict=True):
        leaves = info(plan.plant("birch", f"--quality={quality}"))["leaves"]
        name, rate = f"the birch at `{quality}`", leaves / birch["seconds"]
        rows.append((name, leaves, birch["seconds"], rate, rate / theirs))
        work = f"{name}, from call to objects"
        targets.append(Target(work, MAPLE, rate / theirs, "times the leaves a second", least))
    text = (
        "The call of `florigen.add_plant` or of Sapling's operator, and a depsgraph update, each "
        f"in a fresh Blender. Sapling runs in Debian's. {method(rounds)}"
    )
    header = ("", "leaves", "time, s", "leaves a second", "times Sapling")
    return Report("From call to objects", [text, table(header, rows)], targets)
