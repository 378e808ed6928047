"""The height of a crest without its noise. The highest sample of a noisy crest reads high."""

from functools import lru_cache

import numpy as np

from trackproof.measure.bursts import Samples

_TOP = 0.7
"""The curve is fitted to the samples above this fraction of the highest."""
_FEWEST_SAMPLES = 8
_MOST_FITTED = 400
STANDS_OUT = 4.5
"""So many times the rms noise is more than noise."""


def fit_crest(upright: Samples, noise: float) -> tuple[float, float]:
    """The top of a smooth curve through the crest, and the rms error that noise leaves in it.

    Where the samples stray from the curve by more than noise does, as with an overshoot, a spike
    or a sharp corner, it is the highest sample.
    """
    highest = float(upright.max())
    above = np.flatnonzero(upright >= _TOP * highest)
    if len(above) < _FEWEST_SAMPLES:
        return highest, noise
    top = upright[above[0] : above[-1] + 1]
    size = -(-len(top) // _MOST_FITTED)
    means = top[: len(top) // size * size].reshape(-1, size).mean(axis=1)
    basis = _cubics(len(means))
    curve = basis @ (means @ basis)
    at = int(curve.argmax())
    fitted, noise_of_means = float(curve[at]), noise / size**0.5
    strays = float(np.std(means - curve)) > 1.5 * noise_of_means
    if strays or highest - fitted > STANDS_OUT * noise:
        return highest, noise
    return min(fitted, highest + noise), noise_of_means * float(np.linalg.norm(basis[at]))


@lru_cache(maxsize=64)
def _cubics(count: int) -> Samples:
    """Orthonormal columns that span the cubics over so many samples."""
    return np.linalg.qr(np.vander(np.linspace(-1, 1, count), 4))[0].astype(np.float64)
