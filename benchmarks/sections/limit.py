from functools import partial

from ..plants import oak, old_oak_age
from ..programs import generate, probe
from ..report import Report, Target, method, table


def run(plan):
    """Generating, beside merely writing the same bytes."""
    rows, rounds = [], []
    for plant in (
        plan.plant("birch"),
        oak(old_oak_age(plan)),
        plan.plant("birch", "--quality=film"),
    ):
        sides = partial(generate, plant, plan.glb), partial(probe, "disk.write_again", plan.glb)
        (ours, bare), count = plan.take_turns(*sides, budget=13)
        rounds.append(count)
        seconds = ours["seconds"], bare["seconds"], ours["seconds"] / bare["seconds"]
        rows.append((f"`{' '.join(plant)}`", ours["file"], *seconds))
    text = (
        "The whole run of the generator, beside one write of its file's bytes from memory to a new "
        f"file in the same folder. Neither waits for the disk with fsync. {method(*rounds)}"
    )
    header = ("plant", "file, MB", "generate, s", "write, s", "times the write")
    worst = max(row[-1] for row in rows)
    target = Target(
        "generating, at worst", "a bare write of its file", worst, "times the time", most=20
    )
    return Report("The distance from the limit", [text, table(header, rows)], [target])
