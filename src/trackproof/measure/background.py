"""What pulses ride on: offset, hum and noise, learnt from the quiet between them."""

import numpy as np
from numpy.typing import NDArray

from trackproof.measure.bursts import Burst, Samples, thinned

_SETTLING_S = 0.08
_NEARBY_S = 0.2
_HARMONICS = 7
_NEGLIGIBLE = 0.005
"""Of a pulse's height. Less than this is within any oscilloscope's error, and is left in."""


class Background:
    def __init__(self, volts: Samples, step: float, bursts: list[Burst]) -> None:
        self._volts, self._step = volts, step
        self._quiet = _quiet_samples(len(volts), step, bursts)
        negligible = _NEGLIGIBLE * max(burst.height for burst in bursts)
        rest = thinned(volts[self._quiet])
        if len(rest) < 4:
            rest = np.zeros(1)
        low, high = np.quantile(rest, [0.002, 0.998])
        rest = rest.clip(low, high)
        self.level, self.noise, self.hum = float(rest.mean()), float(rest.std()), 0.0
        self.step = float(min(np.diff(np.unique(thinned(volts))), default=0.0))
        """The smallest difference between two samples: the oscilloscope's resolution."""
        self._offset = self.level if abs(self.level) > negligible else 0.0
        self._hertz = self._strongest_tone() if self.noise > negligible else None
        if self._hertz and (fit := self._fit(bursts[len(bursts) // 2].peak)):
            left = min(fit[1], self.noise)
            self.hum, self.noise = (self.noise**2 - left**2) ** 0.5, left

    @property
    def scatter(self) -> float:
        """The rms error of one sample: faint noise hides the resolution's share of it."""
        return max(self.noise, self.step / 12**0.5) if self.noise else 0.0

    @property
    def left_in(self) -> float:
        """The slight offset that `removed` does not remove."""
        return 0.0 if self._hertz else self.level - self._offset

    def removed(self, first: int, last: int) -> Samples:
        """These samples without the offset and the hum."""
        fit = self._fit((3 * first + last) // 4) if self._hertz else None
        if fit is None:
            return self._volts[first:last] - self._offset
        places = np.arange(first, last)
        coarse = np.linspace(first, last, min(last - first + 1, 4000))
        hum = np.einsum("ni,i->n", self._waves(coarse), fit[0])
        fine: Samples = np.interp(places, coarse, hum)
        return self._volts[first:last] - fine

    def _strongest_tone(self) -> float | None:
        """The frequency of the hum, if one tone holds a fair share of the quiet's power."""
        stride = max(int(1e-4 / self._step), 1)
        part = slice(0, stride * 40_000, stride)
        quiet = self._quiet[part]
        if quiet.sum() * stride * self._step < 0.04:
            return None
        rest = np.where(quiet, self._volts[part] - self.level, 0.0)
        size = 1 << (2 * len(rest)).bit_length()
        spectrum = np.abs(np.fft.rfft(rest, size))
        hertz = np.fft.rfftfreq(size, stride * self._step)
        line = int(np.where(hertz >= 15, spectrum, 0).argmax())
        rms = 2**0.5 * spectrum[line] / quiet.sum()
        if rms <= 0.4 * self.noise or not 15 <= hertz[line] < hertz[-1]:
            return None
        # The top of the parabola through the line and its neighbours.
        below, at, above = spectrum[line - 1 : line + 2]
        shift = (above - below) / (4 * at - 2 * below - 2 * above) if at > max(below, above) else 0
        return float(hertz[line] + shift * hertz[1])

    def _fit(self, middle: int) -> tuple[Samples, float] | None:
        """The hum near one pulse, and the rms left over. Local, because the mains drifts."""
        reach = int(_NEARBY_S / self._step)
        first = max(middle - reach, 0)
        places = first + np.flatnonzero(self._quiet[first : middle + reach])
        if len(places) < 100 or len(places) * self._step < 0.04:
            return None
        chosen = thinned(places.astype(np.float64), 1500)
        waves, volts = self._waves(chosen), self._volts[chosen.astype(np.intp)]
        # einsum, because BLAS would spend longer waking its threads than working.
        normal = np.einsum("ni,nj->ij", waves, waves), np.einsum("ni,n->i", waves, volts)
        weights = np.linalg.lstsq(*normal, rcond=1e-4)[0].astype(np.float64)
        return weights, float((volts - np.einsum("ni,i->n", waves, weights)).std())

    def _waves(self, places: Samples) -> Samples:
        turn = (self._hertz or 0.0) * self._step
        orders = [n for n in range(1, _HARMONICS + 1) if n * turn < 0.5]
        angles = 2 * np.pi * turn * np.outer(places, orders)
        return np.column_stack((np.ones(len(places)), np.cos(angles), np.sin(angles)))


def _quiet_samples(count: int, step: float, bursts: list[Burst]) -> NDArray[np.bool_]:
    quiet = np.ones(count, dtype=np.bool_)
    followers = [*(burst.first for burst in bursts[1:]), 2 * count + int(_SETTLING_S / step)]
    for burst, follower in zip(bursts, followers, strict=True):
        settled = burst.end + min(int(_SETTLING_S / step), (follower - burst.end) // 2)
        quiet[max(burst.first - burst.width // 4 - 2, 0) : settled] = False
    # The record may start in the tail of a pulse that it missed.
    if quiet[int(_SETTLING_S / step) :].sum() * step > _SETTLING_S:
        quiet[: int(_SETTLING_S / step / 2)] = False
    return quiet
