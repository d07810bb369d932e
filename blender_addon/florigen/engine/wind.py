"""The mean wind's formulas, as formats/README.md specifies them under FLORIGEN_sway."""

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

SAMPLES_A_SECOND = 24
RINGING = 40  # s after the wind's last change in which a tree may still swing
SLOWEST_TRAVEL = 0.5  # m/s
# The sines that bend a gust's front: radians a metre along the wind and across it, and metres.
FRONT_WAVES = ((0.14, 0.43, 1.1), (-0.06, 0.11, 3.2))
# The pressure is this times the speed squared, times (1 + speed² / the next) to the power after.
PRESSURE, YIELDING_SPEED_SQUARED, YIELDING_POWER = 0.48, 100, -0.35


def pressure_of(speeds: Numbers) -> Numbers:
    return PRESSURE * speeds**2 * (1 + speeds**2 / YIELDING_SPEED_SQUARED) ** YIELDING_POWER


def respond(pressures: Numbers, step: float, frequencies: Numbers, damping: float) -> Numbers:
    """How far damped oscillators are pushed, by frequency, sample and axis."""
    damping = min(damping, 0.99)
    undamped = (1 - damping**2) ** 0.5
    poles = (2 * np.pi * step * frequencies * complex(-damping, undamped))[:, None, None]
    gains = complex(1, -damping / undamped) * np.expm1(poles) / poles
    lags = gains * np.diff(pressures, axis=0, prepend=pressures[:1])
    # Each round doubles the number of earlier samples whose lag is added.
    for reach in 2 ** np.arange(len(pressures).bit_length()):
        lags[:, reach:] += np.exp(poles * reach) * lags[:, :-reach]
    return np.asarray(pressures - lags.real)
