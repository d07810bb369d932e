from functools import partial

from ..programs import generate, probe
from ..report import Report, Target, method, table, times

# Each with the share of the shot after which it has the most to show.
SHOTS = {
    "wind": (0.5, "--animate=wind", "--wind=6"),
    "seasons": (0.5, "--animate=seasons"),
    "growth": (0.98, "--animate=growth"),
}


def run(plan):
    """Wind, seasons and growth, beside the still."""
    rows, rounds, ratios, frames = [], [], [], plan.pick(240, 12)

    def measure(name, share, *options):
        length = [f"--frames={frames}"] if options else []
        generated = generate(plan.plant(name, *options, *length), plan.glb)
        return generated | probe("pixels.of_shot", plan.glb, round(share * frames))

    for name in plan.pick(("birch", "oak"), ("birch",)):
        sides = (partial(measure, name, *shot) for shot in ((0.5,), *SHOTS.values()))
        (still, *shots), count = plan.take_turns(*sides, budget=60)
        rounds.append(count)
        for kind, shot in zip(SHOTS, shots, strict=True):
            sizes = (times(shot[key], still[key]) for key in ("file", "in Blender"))
            ratios.append(shot["in Blender"] / still["in Blender"])
            rows.append((f"`{name}`, {kind}", shot["seconds"], *sizes, 1000 * shot["pose"]))
    text = (
        f"{frames} frames, beside the still. The wind is 6 m/s. Memory is the peak above an empty "
        "Blender, up to a first pixel with motion blur, in summer or near the end of growth. "
        f"{method(*rounds)}"
    )
    header = ("", "generate, s", "file, MB", "peak memory in Cycles, MB", "to pose a frame, ms")
    target = Target(
        "a shot of those trees, at worst", "its still", max(ratios), "times the memory", most=2
    )
    return Report("Shots", [text, table(header, rows)], [target])
