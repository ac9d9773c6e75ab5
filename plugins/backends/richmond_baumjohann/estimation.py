"""Optimal linear estimation from measurements whose gaps change from step to step."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ionopredict.kit import Array, Indices, Mask

from .spectrum import Spectrum

_BATCH_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Prior:
    """A spectrum, and the variance in nT^2 of the noise of each of C channels."""

    spectrum: Spectrum
    noise: Array


def covariance(response: Array, moments: Array) -> Array:
    """Return B Cu B': the covariance of the field at the channels, shape ``(C, C)``."""
    mixed = moments[:, 0, None] * response[0] + moments[:, 1, None] * response[1]
    return np.asarray((response @ mixed.mT).sum(axis=0))


@dataclass(frozen=True, eq=False)
class Solution:
    """T steps of C channels, each solved with the channels that it has.

    Attributes
    ----------
    filled
        The measurements, with every gap at its expected value, shape ``(T, C)``.
    weights
        The inverse covariance times the measurements, zero in gaps, shape ``(T, C)``.
    precision
        The sum over the steps of their inverse covariances, shape ``(C, C)``.
    log_determinant
        The sum over the steps of that of their covariances.
    """

    filled: Array
    weights: Array
    precision: Array
    log_determinant: float

    @property
    def distance(self) -> Array:
        """Each step's squared Mahalanobis distance, which averages its number of channels."""
        return np.asarray(np.einsum("tc,tc->t", self.filled, self.weights))


def solve(total: Array, values: Array) -> Solution:
    """Solve ``values``, ``(T, C)`` with NaN in gaps, for their covariance ``total``, ``(C, C)``.

    The covariance is inverted once. A step's gaps then cost only the inverse of their own block.
    """
    inverse, missing = np.linalg.inv(total), np.isnan(values)
    filled = np.where(missing, 0.0, values)
    pull = filled @ inverse
    lost = np.zeros(total.size)
    log_determinant = len(values) * np.linalg.slogdet(total)[1]
    for steps, gaps in _batches(missing):
        cells = gaps[:, :, None] * len(total) + gaps[:, None, :]
        blocks = inverse.ravel()[cells]
        spread = np.linalg.inv(blocks)
        filled[steps, gaps] = -np.einsum("tab,tb->ta", spread, pull[steps, gaps])
        lost += np.bincount(cells.ravel(), spread.ravel(), total.size)
        log_determinant += np.linalg.slogdet(blocks)[1].sum()
    precision = len(values) * inverse - inverse @ lost.reshape(total.shape) @ inverse
    weights = np.where(missing, 0.0, filled @ inverse)
    return Solution(filled, weights, precision, float(log_determinant))


def _batches(missing: Mask) -> Iterator[tuple[Indices, Indices]]:
    """Yield steps ``(S, 1)`` that have equally many gaps, and those gaps ``(S, G)``."""
    counts = missing.sum(axis=1)
    for count in np.unique(counts[counts > 0]):
        alike = np.flatnonzero(counts == count)
        for steps in np.array_split(alike, 1 + alike.size * count**2 // _BATCH_CELLS):
            yield steps[:, None], np.nonzero(missing[steps])[1].reshape(-1, count)


def explained(kernel: Array, inverse: Array, present: Mask, paired: bool) -> Array:
    """Return the variance at P places that the channels account for.

    Parameters
    ----------
    kernel
        The covariance of the value at each place with each channel, shape ``(P, C)``.
    inverse
        The inverse of the covariance of all channels.
    present
        The channels of each of H steps, shape ``(H, C)``. The result is ``(H, P)``, or ``(1, P)``
        if ``paired`` says that each place has a step of its own.
    """
    gain = kernel @ inverse
    full = np.einsum("pc,pc->p", gain, kernel)
    result = np.tile(full, (1 if paired else len(present), 1))
    patterns, which = np.unique(present, axis=0, return_inverse=True)
    for index, pattern in enumerate(patterns):
        same = which == index
        part = gain[same][:, ~pattern] if paired else gain[:, ~pattern]
        spread = np.linalg.inv(inverse[np.ix_(~pattern, ~pattern)])
        result[(0, same) if paired else same] -= np.einsum("pa,pa->p", part @ spread, part)
    return result
