"""Finds the limbs under the pointer, or across a stroke. It knows nothing of bpy."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..engine.plant_file import Json

Array = NDArray[np.float64]

_REACH = 9  # pixels beyond the bark
# Twigs cross every limb on the screen, so a thicker one wins unless the pointer is much nearer.
_THICKNESS_WEIGHT = 0.45


@dataclass(frozen=True)
class Hit:
    limb: int  # its index
    share: float  # of its length
    place: Array


def _cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


class LimbPicker:
    """Its `view` is a matrix from the plant's metres to pixels, before the division by w."""

    def __init__(self, limbs: Sequence[Json]) -> None:
        self.limbs = limbs
        lines = [np.array(each["points"]) for each in limbs]
        none = np.empty((0, 3))
        self._starts = np.concatenate([none, *(each[:-1] for each in lines)])
        self._ends = np.concatenate([none, *(each[1:] for each in lines)])
        self._owners = np.repeat(np.arange(len(lines)), [len(each) - 1 for each in lines])
        lengths = np.linalg.norm(self._ends - self._starts, axis=1)
        totals = np.bincount(self._owners, lengths, len(lines))
        # Each internode's part of its limb's length, and the part that lies before it.
        limb_lengths = np.maximum(totals, 1e-12)[self._owners]
        before = lengths.cumsum() - lengths - (totals.cumsum() - totals)[self._owners]
        self._spans, self._shares = lengths / limb_lengths, before / limb_lengths
        radii = np.array([each["radius"] for each in limbs])
        self._radii = radii[self._owners] * (1 - 0.8 * self._shares)
        indices = {each["id"]: index for index, each in enumerate(limbs)}
        self._parents = [indices.get(each["parent"], -1) for each in limbs]

    def _on_screen(self, view: Array) -> tuple[Array, Array, Array]:
        """The internodes' ends in pixels, and their w. Behind the eye they are NaN."""
        start, end = (each @ view[:, :3].T + view[:, 3] for each in (self._starts, self._ends))
        in_front = np.where(np.minimum(start[:, 3], end[:, 3]) > 1e-6, 1, np.nan)
        start_w, end_w = in_front * start[:, 3], in_front * end[:, 3]
        return start[:, :2] / start_w[:, None], end[:, :2] / end_w[:, None], start_w

    def _hit(self, internode: int, along: float) -> Hit:
        place = self._starts[internode] + along * (self._ends[internode] - self._starts[internode])
        share = self._shares[internode] + along * self._spans[internode]
        return Hit(int(self._owners[internode]), float(np.clip(share, 0, 1)), place)

    def under(self, view: Array, pointer: Sequence[float], pixels_a_metre: float) -> Hit | None:
        """`pixels_a_metre` is where w is 1."""
        start, end, w = self._on_screen(view)
        chord, offset = end - start, np.array(pointer) - start
        along = np.clip((offset * chord).sum(axis=1) / ((chord**2).sum(axis=1) + 1e-12), 0, 1)
        gap = np.linalg.norm(offset - along[:, None] * chord, axis=1)
        reach = _REACH + self._radii * pixels_a_metre / w
        thickness = _THICKNESS_WEIGHT * np.log(self._radii + 1e-9)
        costs = np.where(gap <= reach, gap / reach - thickness, np.inf)
        if not np.isfinite(costs).any():
            return None
        return self._hit(best := int(costs.argmin()), along[best])

    def across(self, view: Array, stroke: Array) -> list[Hit]:
        """The lowest crossing of each limb, but for those that another crossing cuts off."""
        start, end, _ = self._on_screen(view)
        lowest: dict[int, Hit] = {}
        for a, b in pairwise(stroke):
            with np.errstate(divide="ignore", invalid="ignore"):
                turn = _cross(end - start, b - a)
                along = _cross(a - start, b - a) / turn
                on_stroke = _cross(a - start, end - start) / turn
            is_crossed = (abs(along - 0.5) <= 0.5) & (abs(on_stroke - 0.5) <= 0.5)
            for internode in np.flatnonzero(is_crossed):
                hit = self._hit(int(internode), along[internode])
                if hit.share < lowest.setdefault(hit.limb, hit).share:
                    lowest[hit.limb] = hit
        gone = self._borne_beyond({limb: hit.share for limb, hit in lowest.items()})
        return [lowest[limb] for limb in sorted(lowest) if not gone[limb]]

    def _borne_beyond(self, cuts: dict[int, float]) -> NDArray[np.bool_]:
        """By limb: whether it goes with a cut at one of those shares of its bearers."""
        gone = np.zeros(len(self.limbs), bool)
        for limb, parent in enumerate(self._parents):
            gone[limb] = parent >= 0 and gone[parent]
            if parent in cuts and not gone[limb]:
                own, base = self._owners == parent, self.limbs[limb]["points"][0]
                node = np.linalg.norm(self._ends[own] - base, axis=1).argmin()
                gone[limb] = (self._shares[own] + self._spans[own])[node] > cuts[parent]
        return gone

    def lines_beyond(self, limb: int, share: float) -> tuple[Array, Array]:
        """Pairs of points: the limb from that share on, and what it bears from there."""
        own = (self._owners == limb) & (self._shares + self._spans > share)
        borne = self._borne_beyond({limb: share})[self._owners]
        pairs = np.stack([self._starts, self._ends], axis=1)
        return pairs[own].reshape(-1, 3), pairs[borne].reshape(-1, 3)
