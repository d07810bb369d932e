"""Finds the parameters that change nothing."""

import re
from collections import defaultdict
from functools import cache

from .knobs import declared, name_of, schema
from .occasions import OCCASIONS
from .trials import Trial

# Only these read them: `list`, the add-on's stage, a scene's camera there, and Blender's timeline.
FOR_OTHERS = {"latin_name", "description", "ground", "animation.start_frame"}
FOR_OTHERS |= {"camera.f_stop"}


# It decides only whether a file is refused.
FOR_OTHERS |= {"edit.if_unknown"}
OF_LISTED_TYPES = ("name", "on", "count", "chance", "from_age", "without_day", "modules")


def _shared_name(name):
    """The keys of a sort of organ are declared once, and so are those of a listed type."""
    name = re.sub(rf"^organ\.\w+\.({'|'.join(OF_LISTED_TYPES)})$", r"organ.thorn.\1", name)
    return re.sub(r"^((fe)?male_|organ\.(?!thorn))", "", name)


def _other_values(knob):
    if knob.kind in ("text", "path"):
        return [*knob.ends(), *["other"] * (knob.kind == "text")]
    if knob.kind == "choice":
        return knob.ends()
    low, high = knob.bounds()
    # The gentle values first, which are quick and seldom refused.
    levels = (low + share * (high - low) for share in (0.02, 0.3))
    values = [*(knob.filled(lambda level=level: level) for level in levels), *knob.ends()]
    return [each for each in values if each != knob.value]


def find_idle(subjects, judge, names=None, tries=40):
    """Among `names`, or else all."""
    usual = cache(lambda subject: judge(Trial(subject)).digest)
    uses = defaultdict(list)
    for subject in subjects:
        for knob in subject.knobs:
            uses[_shared_name(knob.name)].append((subject, knob))

    def acts(subject, key, value):
        # If the plant is refused without it, that counts too.
        outcome = judge(Trial(subject, ((key, value),)))
        return outcome.digest not in ("", usual(subject)) or (value == "" and outcome.refusal)

    def chances(name):
        yield from (each for each in OCCASIONS if name_of(each[1]) == name)
        for subject, knob in sorted(uses[name], key=lambda use: not use[1].is_set)[:tries]:
            yield from ((subject, knob.key, value) for value in _other_values(knob)[:3])

    every = (name for kind in (False, True) for name in declared(schema(of_scene=kind)))
    for name in names or sorted(set(map(_shared_name, every)) - FOR_OTHERS):
        if not any(acts(*each) for each in chances(name)):
            yield name
