from ..programs import probe
from ..report import Report, Target, method, table


def run(plan):
    """Fifteen trees of seven species in one scene."""
    count, rounds = plan.pick(15, 3), plan.repeats or plan.pick(3, 1)
    found = probe("garden.of_trees", count, plan.age, rounds, plan.folder / "garden.blend")
    text = (
        "The same birch is added to an empty scene, and as the last tree. The `.blend` is "
        f"compressed. Memory is Blender's peak up to a first pixel. {method(rounds)}"
    )
    header = ("first tree, s", "last tree, s", "objects", ".blend, MB", "peak memory, MB")
    row = [found[key] for key in ("first", "last", "objects", "file", "memory")]
    ratio, work = found["last"] / found["first"], f"{count} trees"
    targets = [
        Target("adding the last tree", "the same tree first", ratio, "times the time", most=1.15),
        Target(work, "", found["objects"], "objects", most=2350),
        Target(work, "", found["file"], "MB in a `.blend`", most=168),
        Target(work, "", found["memory"], "MB to first pixel", most=2630),
    ]
    return Report("A garden", [text, table(header, [row])], targets)
