"""The photographer's choices."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import InputError

CAMERAS = ("still", "turntable", "push-in", "macro")
SKIES = ("afternoon", "noon", "golden-hour")
LIGHTS = (*SKIES, "overcast", "backlit-studio")
DEVICES = ("auto", "cpu", "gpu")
SAMPLES = 32

# The defaults for a shot in which only the camera moves.
_FRAMES, _FPS = 120, 24.0


@dataclass(frozen=True)
class CloseUp:
    """A point of the plant in metres, and the width of the frame there."""

    x: float
    y: float
    z: float
    width: float
    elevation: float = 0  # degrees; above 0 the camera looks down


@dataclass(frozen=True)
class Lens:
    millimetres: float
    f_stop: float | None = None


@dataclass(frozen=True)
class Sun:
    """The sun's direction, in degrees."""

    azimuth: float  # clockwise from where the camera looks
    elevation: float | None = None  # without one, the light's own


@dataclass(frozen=True)
class Timing:
    """The length, rate and start of a plant's animation."""

    frames: int  # 0 until it has been grown, if it lasts until all is over
    fps: float
    start_frame: int | None


@dataclass(frozen=True)
class Timeline:
    """The frames that are rendered, as the scene numbers them."""

    first: int
    length: int  # 0 while it is not known
    fps: float
    chosen: int | None  # for a still; without one, the middle
    is_moving: bool

    @property
    def frames(self) -> range:
        """Only the first frame, while the length is not known."""
        return range(self.first, self.first + max(self.length, 1))

    @property
    def still(self) -> int:
        return self.frames[(len(self.frames) - 1) // 2] if self.chosen is None else self.chosen


@dataclass(frozen=True)
class Shot:
    """What is None is left to the plant, or to the artist's stage."""

    size: tuple[int, int] | None = None
    samples: int | None = None
    close_up: CloseUp | None = None
    lens: Lens | None = None
    turn: float = 0  # of the plant, in degrees, anticlockwise from above
    sun: Sun | None = None
    exposure: float = 0  # stops
    frame: int | None = None  # the one that a still shows; None is the middle
    camera: str = "still"
    light: str | Path | None = None  # one of LIGHTS, or an HDRI
    stage: Path | None = None
    device: str = "auto"
    frames: int = 0  # a plant that moves has its own length, rate and start
    fps: float | None = None
    start_frame: int | None = None
    trusts_stage: bool = False


def _check_frame(frame: int | None, *timelines: Timeline) -> None:
    if frame is None or any(frame in each.frames for each in timelines):
        return
    first, last = timelines[0].first, timelines[0].frames[-1]
    if timelines[0].length:
        raise InputError(f"--frame {frame}: must be from {first} to {last}, the shot's last")
    if frame < first:
        raise InputError(f"--frame {frame}: must be at least {first}, the shot's first")


def plan_timeline(shot: Shot, plant: Timing | None, stage: Timeline | None) -> Timeline:
    """An artist's stage keeps its range, rate and current frame, unless the shot names others."""
    start = plant.start_frame if plant else shot.start_frame
    first = (stage.first if stage else 1) if start is None else start
    if stage:
        chosen = stage.chosen if shot.frame is None else shot.frame
        timeline = replace(stage, fps=shot.fps or stage.fps, chosen=chosen)
        if shot.frames:
            timeline = replace(timeline, first=first, length=shot.frames)
    elif plant:
        timeline = Timeline(first, plant.frames, plant.fps, shot.frame, is_moving=True)
    else:
        is_moving = shot.camera in ("turntable", "push-in")
        length = (shot.frames or _FRAMES) if is_moving else 1
        timeline = Timeline(first, length, shot.fps or _FPS, shot.frame, is_moving)
    _check_frame(shot.frame, stage or timeline, timeline)
    return timeline
