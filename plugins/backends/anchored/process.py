"""The second step: a Gaussian process that spreads the stations' curves over the globe.

The harmonics are independent but for the patterns that they share, so N stations cost a few
N x N matrices, whatever the number of hours.

References
----------
C. E. Rasmussen and C. K. I. Williams (2006), Gaussian Processes for Machine Learning: explicit
basis functions (2.7), the marginal likelihood and leaving one out (5.4).
"""

from dataclasses import astuple, dataclass, replace
from typing import Self

import numpy as np

from ionopredict.kit import Array, Indices

from .curves import Curves, harmonic_of
from .kernel import Pairs, gain
from .priors import COMMON_WIDTH, PARTS, TRUSTED, WIDTHS, Prior, Scales

# If most stations miss by more than expected, all are judged more leniently, up to this factor.
_LENIENCE = 3.0
_ROUNDS = 30
_MOST_TO_LEARN_FROM = 120


@dataclass(frozen=True, eq=False)
class Solution:
    """The process conditioned on N stations, with J harmonics, S terms and F patterns.

    Attributes
    ----------
    inverse
        ``(J, N, N)``: of each harmonic's covariance among the stations.
    weights, gains
        That inverse times what the patterns leave of the curves, ``(N, S)``, and times the
        patterns, ``(N, S, F)``.
    coefficients, covariance
        Of the patterns.
    """

    inverse: Array
    weights: Array
    gains: Array
    coefficients: Array
    covariance: Array


@dataclass(frozen=True, eq=False)
class Process:
    """The stations' curves, and what is believed of them.

    Attributes
    ----------
    share
        ``(J,)``: the part of each harmonic's variance that the curves bear on; 1 but in a forecast.
    distrust
        ``(N, J)``: the variance that is added to stations which disagree with the rest.
    """

    curves: Curves
    pairs: Pairs
    prior: Prior
    share: Array
    scales: Scales
    distrust: Array

    @property
    def variances(self) -> tuple[Array, Array]:
        """The variances of the harmonics and of the patterns' coefficients."""
        ripple = self.scales.ripple ** np.linspace(0, 2, self.share.size)
        patterns = self.prior.patterns * [self.scales.index**2, 1, 1]
        return self.share * self.prior.spectrum * ripple, self.share[0] * patterns

    def solve(self) -> Solution:
        """Condition on the stations."""
        inverse = np.linalg.inv(self._covariances())
        solved = _by_term(inverse @ _by_harmonic(self._columns()), self.curves.value.shape[1])
        gains = solved[..., 1:]
        precision = np.einsum("nsf,nsg->fg", self.curves.patterns, gains)
        covariance = np.linalg.inv(precision + np.diag(1 / self.variances[1]))
        coefficients = covariance @ np.einsum("nsf,ns->f", gains, self.curves.value)
        return Solution(
            inverse, solved[..., 0] - gains @ coefficients, gains, coefficients, covariance
        )

    def learnt(self) -> Self:
        """Return the process with the most probable hyperparameters."""
        from scipy.optimize import minimize

        centre = np.log(astuple(self.prior.scales))
        common = np.arange(centre.size) < PARTS
        root = np.linalg.cholesky(np.diag(WIDTHS**2) + COMMON_WIDTH**2 * np.outer(common, common))
        some = self._thinned()

        def scales(steps: Array) -> Scales:
            return Scales(*np.exp(centre + root @ steps).tolist())

        def cost(steps: Array) -> float:
            return replace(some, scales=scales(steps))._surprise() + float(steps @ steps) / 2

        start = np.linalg.solve(root, np.log(astuple(self.scales)) - centre)
        bounds = [(-5.0, 5.0)] * centre.size
        options = {"maxiter": 40, "ftol": 1e-7, "eps": 1e-6}
        best = minimize(cost, start, method="L-BFGS-B", bounds=bounds, options=options)
        return replace(self, scales=scales(best.x))

    def left_out(self) -> tuple[Array, Array]:
        """Return how far each station lies from the map of the others, and how far it should.

        The first is an rms over the day in units of the expected rms, ``(N,)``; the second is
        the expected variance by harmonic, ``(N, J)``.
        """
        found, harmonic = self.solve(), harmonic_of(self.share.size)
        precision = -found.gains @ found.covariance @ found.gains.transpose(0, 2, 1)
        terms = np.arange(harmonic.size)
        precision[:, terms, terms] += np.einsum("jnn->nj", found.inverse)[:, harmonic]
        covariance = np.linalg.inv(precision)
        miss = np.einsum("nst,nt->ns", covariance, found.weights)
        mean = (harmonic[:, None] == np.unique(harmonic)) / np.bincount(harmonic)
        expected = np.einsum("nss->ns", covariance) @ mean - self.distrust
        seen = self.curves.known**2
        return np.sqrt((seen * (miss**2 @ mean)).sum(1) / (seen * expected).sum(1)), expected

    def misfits(self) -> Array:
        """Return the first of `left_out`, eased if the whole network misses."""
        return _eased(self.left_out()[0])

    def settled(self) -> Self:
        """Learn without the wild stations, and again if that changes which are wild."""
        first = self.resistant()
        second = first.learnt().resistant()
        before, after = (self.prior.trust(one.misfits()) for one in (first, second))
        return second if np.abs(after - before).max() < 0.1 else second.learnt().resistant()

    def resistant(self) -> Self:
        """Return the process with less weight on the stations that the others contradict.

        The worst come under suspicion first, because a wild station makes its neighbours look
        wrong until it is set aside.
        """
        process = replace(self, distrust=np.zeros_like(self.distrust))
        watched, weight = np.zeros(len(self.distrust), dtype=bool), np.ones(len(self.distrust))
        for _ in range(_ROUNDS):
            misfit, expected = process.left_out()
            deserved = self.prior.trust(_eased(misfit))
            if np.abs(deserved - weight).max() < 0.005:
                break
            watched |= misfit >= max(0.8 * misfit[~watched].max(initial=0), TRUSTED)
            weight = np.where(watched, deserved, 1)
            process = replace(self, distrust=(1 / weight - 1)[:, None] * expected)
        return process

    def _covariances(self) -> Array:
        spectrum = self.variances[0][:, None]
        covariances = spectrum[..., None] * self.pairs.covariance(self.scales)
        own = spectrum * (self.scales.own * gain(self.pairs.modip[:, 0], self.scales)) ** 2
        stations = np.arange(own.shape[1])
        errors = self.scales.noise**2 * self.curves.noise + self.distrust
        covariances[:, stations, stations] += own + errors.T
        return covariances

    def _columns(self) -> Array:
        return np.concatenate([self.curves.value[..., None], self.curves.patterns], axis=2)

    def _surprise(self) -> float:
        """Return minus the log of the marginal likelihood, but for a constant."""
        from scipy.linalg.lapack import dtrtrs

        roots, columns = np.linalg.cholesky(self._covariances()), _by_harmonic(self._columns())
        white = np.array([dtrtrs(a, b, lower=1)[0] for a, b in zip(roots, columns, strict=True)])
        white = white.reshape(-1, 1 + self.prior.patterns.size) * np.sqrt([1, *self.variances[1]])
        products = white.T @ white
        precision = products[1:, 1:] + np.eye(self.prior.patterns.size)
        squares = products[0, 0] - products[0, 1:] @ np.linalg.solve(precision, products[0, 1:])
        volume = np.log(np.einsum("jnn->jn", roots))[harmonic_of(self.share.size)].sum()
        return float(volume + (squares + np.linalg.slogdet(precision)[1]) / 2)

    def _thinned(self) -> Self:
        """Keep enough stations to learn from, evenly spread in modip."""
        order = np.argsort(self.pairs.modip[:, 0], kind="stable")
        count = min(order.size, _MOST_TO_LEARN_FROM)
        rows: Indices = order[np.arange(count) * order.size // count]
        modip = self.pairs.modip[rows]
        pairs = Pairs(self.pairs.chord_km[np.ix_(rows, rows)], modip, modip.T)
        return replace(
            self, curves=self.curves.subset(rows), pairs=pairs, distrust=self.distrust[rows]
        )


def _eased(misfit: Array) -> Array:
    return np.asarray(misfit / np.clip(np.median(misfit), 1, _LENIENCE))


def _by_harmonic(columns: Array) -> Array:
    """Regroup ``(N, S, C)`` as ``(J, N, 2 C)``; the daily mean is paired with zeros."""
    count, _, width = columns.shape
    padded = np.concatenate([np.zeros((count, 1, width)), columns], axis=1)
    return padded.reshape(count, -1, 2 * width).transpose(1, 0, 2)


def _by_term(grouped: Array, terms: int) -> Array:
    """Undo `_by_harmonic`."""
    return grouped.transpose(1, 0, 2).reshape(grouped.shape[1], terms + 1, -1)[:, 1:]
