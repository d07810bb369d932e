"""The plants that are swept: each species, small, and what the species alone do not reach."""

import json
import tomllib
from dataclasses import dataclass, field
from functools import cache, cached_property

from running import BUSH, CHECKOUT, florigen

from .knobs import knobs_of
from .trials import Trial

DATA = CHECKOUT / "tests/data"
SMALL = {"quality": "draft", "hair.at_draft": 0.01}
OLDEST = 8


@dataclass(eq=False)
class Subject:
    plant: object
    settings: dict = field(default_factory=dict)

    @cached_property
    def values(self):
        return tomllib.loads(florigen("resolve", *Trial(self).arguments()))

    @cached_property
    def knobs(self):
        return knobs_of(self.values)


@cache
def species():
    names = [each["name"] for each in json.loads(florigen("list", "--json"))]
    return [
        Subject(name, SMALL | {"age": min(Subject(name).values["age"], OLDEST)}) for name in names
    ]


@cache
def mechanisms():
    def shot(acts, **more):
        return SMALL | {"animation.animate": acts, "animation.frames": 12} | more

    breeze = {"wind.speed": 4}
    patch = [
        {key: [x, y, y * y / 4] for key, x in zip(keys, (-0.3, -0.1, 0.1, 0.3), strict=True)}
        for keys in [("left", "mid_left", "mid_right", "right")]
        for y in (0, 0.3, 0.6, 1)
    ]
    own_hair = {"hair.kind.1.shape": "own", "hair.kind.1.points": [{}, {"at": [0.4, 0, 1.5]}]}
    hemmed_in = {
        "obstacle": [{"shape": "box", "position": [0.7, 0, 1.5]}],
        "crown": {"height": 3, "radius": 1},
    }
    listed = {
        sort: [{"number": 1, "chance": 0.3}] for sort in ("leaf", "flower", "tendril", "thorn")
    }
    guides = [
        {"points": [[0, 0.06, 0], [1, 0.06, 1]]},
        {"points": [[-1, 0.06, 0.6], [0, 0.06, 0.6]], "effect": "avoid"},
    ]
    old_wood = {"quality": "preview", "bark.mature_radius": 0.002, "bark.old.radius": 0.01}
    return [
        Subject(BUSH, shot("wind", **breeze)),
        Subject(BUSH, shot("growth wind", age=4, **breeze)),
        Subject(BUSH, shot("seasons fall", age=4, **breeze)),
        Subject(BUSH, {"day": 300, "age": 5}),
        Subject(BUSH, SMALL | {"age": 4, "organ": listed}),
        Subject(BUSH, shot("seasons fall wind", age=3, organ=listed, **breeze)),
        Subject(BUSH, {"age": 4, "twig.asset": str(DATA / "twig.glb")}),
        Subject(BUSH, {"age": 3, "leaf.atlas": str(DATA / "atlas.png")}),
        Subject("tulip", shot("bloom fall", **breeze)),
        Subject("tulip", SMALL | {"flower.whorl.1.patch": patch, "quality": "preview"}),
        Subject("cherry", shot("bloom fall", age=7, **breeze) | {"fall.litter": 50}),
        Subject("tomato", shot("growth", age=4)),
        Subject("tomato", shot("seasons", age=4)),
        Subject("oak", old_wood | {"age": 6}),
        Subject("birch", SMALL | hemmed_in | {"age": 7}),
        Subject("spruce", SMALL | {"age": 7, "light.stand_spacing": 1.5}),
        Subject("ivy", shot("growth wind", age=2, **breeze) | {"climbing.guide": guides}),
        Subject("coconut", shot("wind", age=11, **breeze)),
        Subject("bamboo", {"age": 2, "quality": "preview"}),
        Subject("monstera", SMALL | {"age": 8, "pot.radius": 0.2}),
        Subject("watermelon", SMALL | {"age": 6, "support.kind": "trellis"}),
        Subject("hairs/stalk", SMALL | own_hair),
        Subject("grammars/beech", SMALL | {"age": 6}),
        Subject("grammars/campion", SMALL),
        Subject(DATA / "polygons.toml", shot("seasons fall wind", **breeze)),
        Subject("tropism/rising", SMALL | {"age": 4}),
        Subject(DATA / "glade.toml"),
        Subject(
            DATA / "glade.toml",
            {"animation": {"animate": "bloom fall wind", "frames": 12}} | breeze,
        ),
    ]


def subjects():
    return [*species(), *mechanisms()]
