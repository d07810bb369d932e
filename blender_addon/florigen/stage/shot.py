"""The photographer's choices."""

from dataclasses import dataclass
from pathlib import Path

CAMERAS = ("still", "turntable", "push-in", "macro")
SKIES = ("afternoon", "noon", "golden-hour")
LIGHTS = (*SKIES, "overcast", "backlit-studio")
DEVICES = ("auto", "cpu", "gpu")
SAMPLES = 32

# Of a shot in which only the camera moves.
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
    """In degrees."""

    azimuth: float  # clockwise from where the camera looks
    elevation: float | None = None  # without one, the light's own


@dataclass(frozen=True)
class Timing:
    frames: int
    fps: float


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
    frame: int | None = None  # that a still shows; without one, the middle
    camera: str = "still"
    light: str | Path | None = None  # one of LIGHTS, or an HDRI
    stage: Path | None = None
    device: str = "auto"
    frames: int = 0  # this and the rate count only where the plant is still
    fps: float = _FPS

    def own_timing(self) -> Timing | None:
        """For a plant that is still. An artist's stage may move in ways of its own."""
        if self.camera in ("turntable", "push-in") or (self.stage and self.frames):
            return Timing(self.frames or _FRAMES, self.fps)
        return None


def still_frame(chosen: int | None, frames: int) -> int:
    return chosen or (frames + 1) // 2
