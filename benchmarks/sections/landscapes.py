from functools import partial

from ..programs import generate, probe
from ..report import Report, Target, method, table, times

WIND = ("--animate=wind", "--wind=6")
MOST_MEMORY = 4000  # MB


def _options(scene, width, depth, counts, share):
    """A share of the plants, on as much less ground."""
    sizes = (f"terrain.width={width * share**0.5}", f"terrain.depth={depth * share**0.5}")
    kinds = (f"plant.{i}.count={max(round(count * share), 1)}" for i, count in enumerate(counts, 1))
    return (f"scenes/{scene}", "--set", *sizes, *kinds)


LANDSCAPES = {
    "a million plants": partial(_options, "meadow", 132, 198, (763_000, 153_000, 76_400, 7600)),
    "100,000 trees": partial(_options, "forest", 1960, 1960, (46_000, 33_000, 12_000, 9000)),
}


def run(plan):
    """A meadow and a forest in wind, beside their stills and a tenth of each."""
    rows, rounds, targets, whole = [], [], [], plan.pick(1, 0.001)

    def measure(options):
        generated = generate(plan.plant(*options, *plan.pick((), ["--quality=draft"])), plan.glb)
        shown = probe("pixels.of_shot", plan.glb, 30)
        seconds = generated["seconds"] + shown["import"] + shown["first pixel"]
        return shown | {"seconds": seconds, "memory": max(generated["memory"], shown["peak"])}

    for name, options in LANDSCAPES.items():
        sides = (options(whole), (*options(whole), *WIND), (*options(whole / 10), *WIND))
        (still, shot, tenth), count = plan.take_turns(
            *(partial(measure, each) for each in sides), budget=60
        )
        rounds.append(count)
        for label, each in ((", still", still), (", in wind", shot), (": a tenth, in wind", tenth)):
            memory = times(each["memory"], still["memory"]) if each is shot else each["memory"]
            rows.append((name + label, each["seconds"], memory, each["pose"], each["first pixel"]))
        work, more = f"{name} in wind", max(shot[key] / tenth[key] for key in ("seconds", "memory"))
        posing = shot["pose"] / shot["first pixel"]
        targets += [
            Target(work, "", shot["memory"], "MB to first pixel", most=MOST_MEMORY),
            Target(work, "the still", shot["memory"] / still["memory"], "times the memory", most=2),
            Target(f"posing {work}", "Cycles' loading", posing, "of the time", most=1),
            Target(work, "a tenth of them", more, "times the time or memory", most=10),
        ]
    text = (
        "`scenes/meadow` and `scenes/forest` on more ground, at even detail. The wind is 6 m/s. "
        "Memory is the peak of the generator or of all Blender, up to a first pixel with motion "
        f"blur. {method(*rounds)}"
    )
    header = ("", "to first pixel, s", "peak memory, MB", "to pose a frame, s", "Cycles loads, s")
    return Report("Landscapes", [text, table(header, rows)], targets)
