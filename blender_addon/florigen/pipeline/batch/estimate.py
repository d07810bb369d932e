"""Estimates the time left: a guess for each task, corrected by the times of similar tasks."""

from collections import defaultdict
from collections.abc import Sequence

from ..montage import CELL
from ..studio.shot import SAMPLES
from .plan import Task
from .workspace import Workspace

# Seconds on a small machine. Only their ratios matter once a task of each kind is done.
_A_TASK = 2.0
_A_SAMPLE = 3e-6
_A_FILMS_FRAME = 0.03
_USUAL_SIZE = (1080, 1350)
_USUAL_FRAMES = 200

Group = tuple[str, int]
Paces = dict[Group, tuple[float, float]]  # seconds taken, and guessed


def guess_seconds(workspace: Workspace, task: Task) -> float:
    take = workspace.job.takes[task.take]
    if task.kind == "film":
        return _A_TASK / 4 + _A_FILMS_FRAME * (workspace.length_of(take) or _USUAL_FRAMES)
    if task.kind != "render":
        return _A_TASK
    shot, thumbnail = workspace.shot_of(take), workspace.thumbnail_of(take)
    frames = len({product.frame for product in workspace.lacking(task) if product != thumbnail})
    if take.shows_every_frame and not workspace.length_of(take):
        frames = _USUAL_FRAMES
    width, height = shot.size or _USUAL_SIZE
    samples = frames * width * height * (shot.samples or SAMPLES) or CELL**2 * 8
    return _A_TASK + _A_SAMPLE * samples


class Estimate:
    """Tasks are done in order. They are grouped by their kind and their shot."""

    def __init__(self, groups: Sequence[Group], guesses: Sequence[float]) -> None:
        self._groups, self._guesses = groups, guesses
        self._ahead: dict[Group, float] = defaultdict(float)
        for group, guess in zip(groups, guesses, strict=True):
            self._ahead[group] += guess
        self._behind: Paces = {}

    def _pace(self, group: Group, known: Paces) -> float:
        of_kind = [pair for (kind, _), pair in known.items() if kind == group[0]]
        alike = [known[group]] if group in known else of_kind
        return sum(taken for taken, _ in alike) / sum(guess for _, guess in alike) if alike else 1

    def _with(self, index: int, share: float, seconds: float) -> Paces:
        taken, guessed = self._behind.get(self._groups[index], (0, 0))
        own = {self._groups[index]: (taken + seconds, guessed + share * self._guesses[index])}
        return self._behind | own if share else self._behind

    def finish(self, index: int, seconds: float | None) -> None:
        """`seconds` is None for a task that failed, whose time says nothing about the others."""
        if seconds is not None:
            self._behind = self._with(index, 1, seconds)
        self._ahead[self._groups[index]] -= self._guesses[index]

    def seconds_left(self, index: int, share: float = 0, seconds: float = 0) -> float:
        """The estimate when that fraction of that task is done, and has taken so many seconds."""
        known = self._with(index, share, seconds)
        ahead = sum(guess * self._pace(group, known) for group, guess in self._ahead.items())
        return ahead - share * self._guesses[index] * self._pace(self._groups[index], known)


def in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"
