"""Which trials to run. Each plan is the same for the same seed."""

from collections import defaultdict

from .trials import Trial


def _one_of_each(knobs, chance):
    """One entry stands for each list."""
    alike = defaultdict(list)
    for knob in knobs:
        alike[knob.name].append(knob)
    return [chance.choice(each) for each in alike.values()]


def alone(subjects, chance):
    """Each end of each parameter by itself, on one of the plants that use it most."""
    users = defaultdict(list)
    for subject in subjects:
        for knob in subject.knobs:
            users[knob.name].append((subject, knob))
    for found in users.values():
        subject, knob = chance.choice([each for each in found if each[1].is_set] or found)
        yield from (Trial(subject, ((knob.key, end),)) for end in knob.ends())


def together(subjects, chance, size=12):
    """Each end of each parameter on every plant, `size` at a time."""
    for subject in subjects:
        rounds = defaultdict(list)
        for knob in _one_of_each(subject.knobs, chance):
            ends = knob.ends()
            chance.shuffle(ends)
            for turn, end in enumerate(ends):
                rounds[turn].append((knob.key, end))
        for settings in rounds.values():
            chance.shuffle(settings)
            for first in range(0, len(settings), size):
                yield Trial(subject, tuple(settings[first : first + size]))


def mixed(subjects, chance, count=12):
    """Values from all over the ranges, for parameters that are near each other in the file."""
    for subject in subjects:
        for _ in range(count):
            first = chance.randrange(len(subject.knobs))
            near = subject.knobs[max(first - 15, 0) : first + 15]
            knobs = chance.sample(near, 8) + chance.sample(subject.knobs, 4)
            settings = {knob.key: knob.any_value(chance) for knob in knobs}
            yield Trial(subject, tuple(settings.items()))


PLANS = {plan.__name__: plan for plan in (alone, together, mixed)}
