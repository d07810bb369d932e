"""For parameters that act only with something that no subject has: a plant, a key and a value."""

from running import BUSH, CHECKOUT

from .subjects import DATA, SMALL, Subject

PICTURE = str(CHECKOUT / "samples/species/birch.jpg")
TENT = str(DATA / "tent.obj")
CPFG = """#define TURN 20
Lsystem: 1
Axiom: _F+(TURN)F[+X]F;(1){f+f+f}
endlsystem
"""
FRACTINT = "One {\nAngle 6\nAxiom F\n}\nTwo {\nAngle 6\nAxiom FF\n}\n"


def _bush(settings=None):
    return Subject(BUSH, SMALL | {"age": 5} | (settings or {}))


_drawn = _bush({"grammar.text": CPFG, "grammar.size": 1})
_boxed = _bush({"obstacle": [{"shape": "mesh", "file": TENT, "position": [0.3, 0, 0.9]}]})
_shedding = _bush({"age": 8, "automaton.macrostate.3": {"shed_after": 1, "stub_length": 0.01}})
_hairy = _bush({"hair.kind": [{"number": 1, "form": "star", "blend": 1}]})
_close = _bush({"quality": "film", "wood.knots": 10})
_SKELETON = str(DATA / "cylinders.csv")
_ASSET, _ATLAS, _MASK = (str(DATA / each) for each in ("twig.glb", "atlas.png", "mask.png"))
_LINE = [[0, 0, 0.3], [0.5, 0, 0.6]]


def _edited(**edit):
    return _bush({"edit": [edit], "size.trunk_diameter": 0.05})


_pruned = _edited(kind="prune", limb="trunk", at=0.3)
_healing = _bush(
    {"edit": [{"kind": "prune", "limb": "trunk", "at": 0.3, "age": 3}], "size.trunk_diameter": 0.05}
)
_clipped = _edited(kind="clip", shape="box", position=[0, 0, 0.5], size=[0.4, 1, 1])
_rising = Subject("tropism/rising", SMALL | {"age": 4})
_landing = {"animation.animate": "fall", "wind.speed": 4}
_TULIPS = {"species": "tulip", "count": 30, "variants": 1}
_PATH = [[-9, -9, 0], [9, -9, 0], [0, 9, 0]]


def _glade(settings):
    return Subject(DATA / "glade.toml", settings)


_seen = _glade({"camera.detail": "view", "camera.position": [0, -9, 2], "camera.pixels": 200})
_beside = _glade({"plant.2.near": [{"points": _PATH, "least": 1}]})
_moved = _glade({"copy": [{"kind": "move", "within": 50}]})
_flanked = Subject("birch", SMALL | {"age": 7, "light.neighbour": [{"position": [1, 0, 0]}]})

OCCASIONS = [
    *(
        (_seen, f"camera.{key}", value)
        for key, value in (
            ("position", [0, 5, 2]),
            ("target", [50, 0, 0]),
            ("lens", 300),
            ("path", [[9, 0, 2], [0, 9, 2]]),
            ("detail", "even"),
            ("pixels", 16),
        )
    ),
    *(
        (_beside, f"plant.2.near.1.{key}", value)
        for key, value in (
            ("points", _PATH[:2]),
            ("side", "inside"),
            ("least", 3),
            ("most", 2),
            ("fade", 5),
        )
    ),
    (
        _glade({"plant": [_TULIPS, _TULIPS, _TULIPS | {"near": [{"plant": 1, "least": 2}]}]}),
        "plant.3.near.1.plant",
        2,
    ),
    (_glade({"plant.2.near": [{"file": TENT, "least": 3}]}), "plant.2.near.1.file", ""),
    *(
        (_moved, f"copy.1.{key}", value)
        for key, value in (
            ("kind", "remove"),
            ("at", [9, 9, 0]),
            ("within", 0.001),
            ("position", [3, 0, 0]),
            ("turn", 90),
            ("scale", 2),
        )
    ),
    (_glade({"copy": [{"plant": 1, "within": 50}]}), "copy.1.plant", 2),
    (_glade({"plant.2.aspect_range": 60}), "plant.2.aspect", 180),
    (_glade({}), "plant.2.aspect_range", 60),
    (_glade({}), "plant.2.least_height", 0.1),
    (_glade(_seen.settings | {"camera.path": _PATH}), "camera.targets", [[50, 0, 0]] * 3),
    (_glade({}), "plant.2.most_height", 0),
    (_glade({}), "plant.2.places", _PATH),
    (_glade({}), "plant.2.mask", str(DATA / "painted.obj")),
    (_glade({"plant.1.species": "birch", "plant.1.age": 7}), "plant.1.neighbours", "ignore"),
    (_glade({"animation.animate": "growth"}), "animation.stagger", 0.3),
    (_flanked, "light.neighbour.1.position", [0, 1, 0]),
    (_flanked, "light.neighbour.1.size", 2),
    (_bush({"age": 8}), "automaton.macrostate.3.shed_after", 1),
    (_shedding, "automaton.macrostate.3.stub_lifespan", 1),
    *((_bush(), key, PICTURE) for key in ("bark.image", "leaf.image")),
    (_bush({"bark.image": PICTURE}), "bark.height_image", PICTURE),
    (_bush({"bark.old.lenticels": 500, "bark.old.radius": 0.005}), "bark.old.lenticel_length", 0.2),
    (_bush(), "leaf.atlas", _ATLAS),
    (_bush({"leaf.atlas": _ATLAS}), "leaf.atlas_mask", _MASK),
    *((_bush(), f"{table}.asset", _ASSET) for table in ("leaf", "twig")),
    *((Subject("tomato", SMALL), f"{table}.asset", _ASSET) for table in ("flower", "flower.fruit")),
    (_bush(), "crown.file", TENT),
    (_bush(), "automaton.row", [[-1, 0, 0], [2, 0, 0]]),
    *((_healing, f"automaton.{key}", 5) for key in ("dormant_buds", "sprout_vigour")),
    *(
        (_bush(), f"size.{key}", value)
        for key, value in (
            ("height", 1),
            ("crown_width", 0.5),
            ("trunk_diameter", 0.03),
            ("clear_trunk", 0.4),
        )
    ),
    *((_pruned, f"cut.{key}", [1, 0, 0]) for key in ("color", "heart_color", "callus_color")),
    (_pruned, "cut.heart", 0),
    (
        _bush(
            {"edit": _healing.settings["edit"], "size.trunk_diameter": 0.05, "cut.closing": 0.0005}
        ),
        "cut.weathered_color",
        [1, 0, 0],
    ),
    (_healing, "cut.closing", 0.0005),
    (_edited(kind="prune", limb="trunk"), "edit.1.kind", "kill"),
    *(
        (_pruned, f"edit.1.{key}", value)
        for key, value in (("at", 0.6), ("age", 2), ("state", "muted"), ("limb", ""))
    ),
    (_healing, "edit.1.every", 1),
    (_edited(kind="bend", limb="trunk", target=[1, 0, 1]), "edit.1.target", [0, 1, 1]),
    (_edited(kind="thicken", limb="trunk"), "edit.1.factor", 2),
    *(
        (_edited(kind="draw", points=_LINE), f"edit.1.{key}", value)
        for key, value in (("number", 3), ("points", [[0, 0, 0], [1, 1, 1]]))
    ),
    (_edited(kind="draw", skeleton=_SKELETON), "edit.1.skeleton", ""),
    *(
        (_clipped, f"edit.1.{key}", value)
        for key, value in (
            ("shape", "sphere"),
            ("position", [0, 0, 0.2]),
            ("size", [1, 0.3, 1]),
            ("turn", 90),
            ("regrowth", 0.3),
        )
    ),
    (_edited(kind="clip", shape="mesh", file=TENT), "edit.1.file", ""),
    (_boxed, "obstacle.1.file", str(DATA / "slab.obj")),
    (Subject("tulip", SMALL | _landing), "fall.friction", 0.05),
    (Subject("tulip", SMALL | _landing), "fall.floor", -1),
    (
        Subject("tulip", SMALL | _landing | {"fall.floor": -1}),
        "fall.ground",
        str(DATA / "slab.obj"),
    ),
    (_drawn, "grammar.angle", 50),
    (_drawn, "grammar.define", "TURN=60"),
    (_drawn, "grammar.elasticity_step", 1),
    (_drawn, "grammar.petal_colors", [1]),
    *((_drawn, f"grammar.{key}", "X") for key in ("internode", "male_flower", "tendril")),
    (_drawn, "grammar.female_flower", "X"),
    (_bush({"grammar.text": CPFG, "organ.thorn": [{"number": 1}]}), "organ.thorn.1.modules", "X"),
    (_bush({"age": 1}), "grammar.file", str(DATA / "frozen/format-1/grammar.lsys")),
    (_bush({"grammar.text": FRACTINT, "grammar.entry": "One"}), "grammar.entry", "Two"),
    (_hairy, "hair.kind.1.rays", 3),
    (_hairy, "hair.kind.1.second_color", [1, 0, 0]),
    (Subject(DATA / "glade.toml", {"plant.1.age": 8, "triangles": 2000}), "instances", 0),
    (Subject(DATA / "glade.toml"), "terrain.file", str(DATA / "slab.obj")),
    (Subject(DATA / "glade.toml"), "plant.2.reach", 3),
    (Subject(DATA / "glade.toml", {"plant.2.reach": 3}), "plant.2.centre", [2, 0, 0]),
    (Subject("cherry", SMALL | {"age": 8, "day": 185}), "season.fruit_stay", 1),
    (Subject("cherry", SMALL | {"age": 8, "day": 185}), "flower.fruit_stay", 1),
    (Subject("tropism/windswept", SMALL | {"age": 4}), "tropism.wind_direction", [0, 1, 0]),
    (_rising, "tropism.light_direction", [0, 1, 0]),
    (_rising, "tropism.window", 1),
    *((_close, f"wood.{key}", 0) for key in ("bud_size", "knots", "node_swelling")),
]
