from functools import partial

from ..programs import generate, info, probe
from ..report import Report, method, table

HERBS = (
    *("tulip", "lily", "orchid", "sunflower", "gardenia", "soda_apple", "tomato", "monstera"),
    *("ivy", "watermelon", "lotus", "lupin", "fern", "grass", "fennel"),
)
TREES = ("birch", "maple", "willow", "box", "bamboo", "oak")
NONE = ("--set=contact.scope=none",)


def _row(plan, name):
    plants = plan.plant(name, *NONE), plan.plant(name)
    sides = (partial(generate, plant, plan.glb) for plant in plants)
    (without, within), rounds = plan.take_turns(*sides, budget=3)
    counts = []
    for plant in plants:
        whole = () if name in TREES else ("--set=instancing=none", "hair.kind=[]")
        generate((*plant, *whole), plan.glb)
        counts.append(probe("census.crossings", plan.glb))
    leaves = " to ".join(f"{100 * c['crossing_leaves'] / max(c['leaves'], 1):.1f}" for c in counts)
    blossoms = " to ".join(str(c["crossed_blossoms"]) for c in counts)
    blossoms = f"{blossoms} of {counts[1]['blossoms']}" if counts[1]["blossoms"] else ""
    before, after = (info(plant)["leaf_area"] for plant in plants)
    ratios = after / before if before else 1.0, within["seconds"] / without["seconds"]
    return (f"`{name}`", leaves, blossoms, without["seconds"], ratios[1], ratios[0]), rounds


def run(plan):
    """Organs that cross, with contact and without, and what it costs."""
    names = plan.pick((*HERBS, *TREES), ("tomato",))
    rows, rounds = zip(*(_row(plan, name) for name in names), strict=True)
    text = (
        'With `contact.scope = "none"`, and by default. Blender\'s overlap test finds the '
        "triangles that cross, beyond the first 15% of each organ: in a whole herb, and within "
        f"each instanced twig of a tree. {method(*rounds)}"
    )
    header = ("", "leaves that cross a leaf, %", "flowers and fruit crossed", "s without")
    return Report("Contact", [text, table((*header, "times as long", "leaf area kept"), rows)])
