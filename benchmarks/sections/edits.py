import shutil
from functools import partial

from ..programs import generate
from ..report import Report, method, table

# A key of the birch, and its value after so many steps of a slider.
EDITS = {
    "a branch angle": ("automaton.macrostate.3.branch_angle.mean", lambda step: 45 + step / 4),
    "the leaves' colour": ("leaf.color", lambda step: [0.062, 0.11 + step / 512, 0.016]),
    "the bark's colour": ("bark.color", lambda step: [0.62, 0.6 - step / 512, 0.56]),
}


def _generate_from(plan, plant, start):
    """With a copy of the cache `start`, so that no run finds its own earlier result."""
    cache = plan.folder / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    shutil.copytree(start, cache)
    return generate(plant, plan.glb, {"FLORIGEN_CACHE": str(cache)})


def _row(name, cold, warm, key):
    return name, cold[key], warm[key], cold[key] / warm[key]


def _in_generator(plan):
    empty, primed = plan.folder / "empty", plan.folder / "primed"
    empty.mkdir()
    primed.mkdir()
    generate(plan.plant("birch"), plan.glb, {"FLORIGEN_CACHE": str(primed)})
    rows, rounds = [], []
    for name, (key, value_at) in EDITS.items():
        edited = plan.plant("birch", f"--set={key}={value_at(1)}")
        sides = (partial(_generate_from, plan, edited, start) for start in (empty, primed))
        (cold, warm), count = plan.take_turns(*sides, budget=10)
        rounds.append(count)
        rows.append(_row(name, cold, warm, "seconds"))
    text = (
        "The edited birch at `preview`. A cold run starts with an empty cache, and fills it. A "
        f"warm one starts with what the unedited birch left there. {method(*rounds)}"
    )
    return [text, table(("in the generator", "cold, s", "warm, s", "times faster"), rows)]


def with_cache(plan):
    """Three edits of the birch with a warm cache, beside a cold one."""
    return Report("Edits and the cache", _in_generator(plan))
