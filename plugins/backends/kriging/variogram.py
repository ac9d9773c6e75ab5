"""The semivariogram: pooled over time to choose SF, and fitted to give the variance."""

from dataclasses import dataclass

import numpy as np

from ionopredict.kit import Array, IonopredictError

from .._network import Sites
from .distance import Distance
from .model import networks

SCALE_FACTORS = np.arange(10, 31) / 10
_INTERVALS = 10
_FEWEST_PAIRS = 10
# As shares of the distance between neighbours. More than one would leave a variance that hardly
# grows away from the stations, which a few sites can suggest by chance.
_NUGGETS = np.geomspace(0.02, 1, 18)


@dataclass(frozen=True, eq=False)
class Semivariogram:
    """Half the mean squared difference of each pair of sites, over all the times that they share.

    Attributes
    ----------
    distance, semivariance, count
        Shape ``(pairs,)``. ``count`` is the number of shared times.
    """

    distance: Array
    semivariance: Array
    count: Array

    def averages(self) -> tuple[Array, Array]:
        """Return the mean distance and semivariance in each of ten equal intervals of distance."""
        interval = np.minimum(_INTERVALS * self.distance / self.distance.max(), _INTERVALS - 1)
        total, distance, semivariance = (
            np.bincount(interval.astype(int), self.count * column)
            for column in (1, self.distance, self.semivariance)
        )
        used = total > 0
        return distance[used] / total[used], semivariance[used] / total[used]

    def line(self) -> tuple[float, float, float]:
        """Return c0, c1 and the correlation R of the straight line through the `averages`."""
        distance, semivariance = self.averages()
        if distance.size < 3 or np.ptp(semivariance) == 0:
            return np.nan, np.nan, np.nan
        c1, c0 = np.polyfit(distance, semivariance, 1)
        return float(c0), float(c1), float(np.corrcoef(distance, semivariance)[0, 1])


def semivariograms(sites: Sites, distances: list[Distance]) -> list[Semivariogram]:
    """Pool the semivariogram over time, and return it in each of the distances."""
    known = np.isfinite(sites.values).astype(float)
    values = np.nan_to_num(sites.values - np.nanmean(sites.values))
    count, squares = known.T @ known, (values**2).T @ known
    pairs = np.triu(count > 0, 1)
    halves = np.maximum((squares + squares.T) / 2 - values.T @ values, 0)[pairs] / count[pairs]
    places, count = (sites.lat, sites.lon), count[pairs]
    return [Semivariogram(one.between(*places, *places)[pairs], halves, count) for one in distances]


def scan(sites: Sites, distance: Distance) -> Array:
    """Return c0, c1 and R for each of `SCALE_FACTORS`, as in the paper's Table III."""
    scaled = [distance.scaled(factor) for factor in SCALE_FACTORS]
    return np.array([pooled.line() for pooled in semivariograms(sites, scaled)])


def best_scale_factor(sites: Sites, distance: Distance) -> float:
    """Return the SF at which the pooled semivariogram is straightest."""
    (pooled,) = semivariograms(sites, [distance])
    if pooled.count.size < _FEWEST_PAIRS or np.isnan(straight := scan(sites, distance)[:, 2]).all():
        raise IonopredictError(
            "The stations are too few or too alike to choose the scale factor.",
            "Give five sites or more, or a number such as --set scale_factor=2.",
        )
    return float(SCALE_FACTORS[np.nanargmax(straight)])


def fit_variogram(sites: Sites, distance: Distance) -> tuple[Array, float]:
    """Return `KrigedMap`'s slope and nugget, by restricted maximum likelihood.

    A line through the `Semivariogram` would be set by the farthest pairs, where the difference
    between day and night rules. The likelihood weighs how well neighbours predict each other.
    """
    from scipy.linalg import helmert

    apart = distance.between(sites.lat, sites.lon, sites.lat, sites.lon)
    nuggets = _NUGGETS * np.median(np.sort(apart, axis=1)[:, 1])
    squares = np.zeros((nuggets.size, sites.hours.size))
    freedom, log_volume = np.zeros(sites.hours.size), np.zeros(nuggets.size)
    for present, steps in networks(sites):
        # Differences between sites have a covariance, though the values themselves have none.
        contrasts = helmert(int(present.sum()))
        spread, modes = np.linalg.eigh(-contrasts @ apart[np.ix_(present, present)] @ contrasts.T)
        amplitudes = modes.T @ (contrasts @ sites.values[np.ix_(steps, present)].T)
        squares[:, steps] = 1 / (spread + nuggets[:, None]) @ amplitudes**2
        freedom[steps] = spread.size
        log_volume += steps.size * np.log(spread + nuggets[:, None]).sum(axis=1)
    if not freedom.any():
        raise IonopredictError(
            "No two stations have a value at the same hour.",
            "Lower --min-count, or use --method anchored, which joins the hours.",
        )
    pooled = squares.sum(axis=1) / freedom.sum()
    best = (freedom.sum() * np.log(pooled + np.finfo(float).tiny) + log_volume).argmin()
    # An hour's own slope is noisy, so the day's counts as much as a full network's.
    slope = (squares[best] + freedom.max() * pooled[best]) / (freedom + freedom.max())
    return slope, float(nuggets[best])
