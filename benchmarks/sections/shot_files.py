from running import CHECKOUT

from ..measuring import BenchError
from ..programs import generate
from ..report import Report, Target, table

SHOTS = {
    "wind": ("--animate=wind", "--wind=6"),
    "bloom and fall": ("--animate=bloom,fall",),
    "seasons": ("--animate=seasons",),
    "growth": ("--animate=growth",),
}


def _size(plan, name, options):
    try:
        return generate(plan.plant(name, *options), plan.glb)["file"]
    except BenchError as error:
        if "has no flower" not in str(error):
            raise
        return 0


def run(plan):
    """The file of each shot of each species, beside its still."""
    names = sorted(path.stem for path in (CHECKOUT / "samples/species").glob("*.toml"))
    largest = {}
    for name in plan.pick(names, ["birch"]):
        still = _size(plan, name, ())
        for kind, options in SHOTS.items():
            size = _size(plan, name, options)
            largest[kind] = max(largest.get(kind, ()), (size / still, size, f"`{name}`"))
    rows = [(kind, name, size, ratio) for kind, (ratio, size, name) in largest.items()]
    text = "Every species at `preview`, in shots of their usual length. Each row is the worst."
    worst = max(row[-1] for row in rows)
    target = Target("a shot of any species, at worst", "its still", worst, "times the file", most=4)
    header = ("shot", "species", "file, MB", "times its still")
    return Report("The files of shots", [text, table(header, rows)], [target])
