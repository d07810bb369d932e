from functools import partial

from ..plants import old_oak_age
from ..programs import probe
from ..report import Report, Target, method, table
from .sapling import MAPLE, time_maple

GROWING = ("branch angle", "seed")


def _target(work, seconds, sapling, least):
    return Target(work, MAPLE, sapling / seconds, "times faster", least)


def run(plan):
    """Seven edits of the birch and the old oak, beside Sapling's maple."""
    rounds = plan.repeats or plan.pick(5, 1)
    (maple,), _ = plan.take_turns(partial(time_maple, plan), budget=15)
    ages = {"birch": plan.age, "oak": old_oak_age(plan)}
    found = {name: probe("editing.each_edit", name, age, rounds) for name, age in ages.items()}
    rows = [
        (title, *(1000 * found[name][title][key] for name in ages for key in figures))
        for title, figures in found["birch"].items()
    ]

    def worst(titles, key):
        return max(each[title][key] for each in found.values() for title in titles)

    sapling, titles = maple["seconds"], list(found["birch"])
    targets = [
        _target(f"an edit of {title}, in full", worst([title], "plant"), sapling, 100)
        for title in titles
        if title not in GROWING
    ]
    targets += [
        _target("an edit that grows again, to its draft", worst(GROWING, "first"), sapling, 35),
        _target("an edit that grows again, in full", worst(GROWING, "plant"), sapling, 12),
        _target("the longest pause in any edit", worst(titles, "pause"), sapling, 150),
    ]
    text = (
        "Milliseconds from an edit in the panel until Blender has evaluated its first result, and "
        "the plant at `preview`; and the longest that the window would not answer. No viewport is "
        f"drawn. Sapling's call takes {sapling:.2f} s. A target takes the slower tree. "
        f"{method(rounds)}"
    )
    header = ("edit", *(f"{name}: {key}" for name in ages for key in ("first", "plant", "pause")))
    return Report("Live editing", [text, table(header, rows)], targets)
