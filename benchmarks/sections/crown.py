from ..programs import probe
from ..report import Report, table

BOUNCES = (0, 1, 2, 4, 6, 10)


def run(plan):
    """An oak's crown in Cycles, by bounce and by part of its leaves' shader."""
    width, samples = plan.pick((240, 8), (16, 1))
    found = probe("crown.of_oak", plan.age, width, samples, BOUNCES, plan.folder / "crown.exr")
    whole, light = found["bounces"][-1]
    by_bounce = [
        (count, seconds / whole, brightness / light)
        for count, (seconds, brightness) in zip(BOUNCES, found["bounces"], strict=True)
    ]
    by_part = [(name, seconds / whole) for name, seconds in found["parts"].items()]
    text = (
        f"The oak's crown fills {width}x{width} pixels, lit from the side by a sun and a sky, at "
        f"{samples} samples. Times are the processor's, without building the scene, and are shares "
        f"of the {whole:.1f} s that {BOUNCES[-1]} bounces take. One run each."
    )
    return Report(
        "A crown in Cycles",
        [
            text,
            table(("bounces", "time", "brightness"), by_bounce),
            table(("without, and without those above", "time"), by_part),
        ],
    )
