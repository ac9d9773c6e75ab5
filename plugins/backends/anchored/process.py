"""The second step: a Gaussian process that spreads the stations' curves over the globe.

The harmonics are independent but for the patterns that they share, so N stations cost a few
N x N matrices, whatever the number of hours.

References
----------
C. E. Rasmussen and C. K. I. Williams (2006), Gaussian Processes for Machine Learning: explicit
basis functions (2.7), the marginal likelihood and leaving one out (5.4).
"""

from dataclasses import astuple, dataclass, replace
from typing import Any, Self

import numpy as np

from ionopredict.kit import Array, Indices

from .curves import Curves, harmonic_of
from .kernel import Pairs, gain, variance
from .priors import COMMON_WIDTH, PARTS, TRUSTED, WIDTHS, Prior, Scales

# If most stations miss by more than expected, all are judged more leniently, up to this factor.
_LENIENCE = 3.0
_ROUNDS = 30
# The prior's size of a month's change counts for this many months seen at one station.
_MONTHS_ASSUMED = 3.0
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
    covariance
        Of the patterns' coefficients.
    """

    inverse: Array
    weights: Array
    gains: Array
    covariance: Array


@dataclass(frozen=True, eq=False)
class Process:
    """The stations' curves, and what is believed of them.

    Attributes
    ----------
    shares
        The part of each harmonic and pattern that the curves bear on: 1, except in a forecast.
    distrust
        ``(N, J)``: the variance that is added to stations which disagree with the rest.
    """

    curves: Curves
    pairs: Pairs
    prior: Prior
    shares: tuple[Array, Array]
    scales: Scales
    distrust: Array

    @property
    def variances(self) -> tuple[Array, Array]:
        """The variances of the harmonics and of the patterns' coefficients."""
        ripple = self.scales.ripple ** np.linspace(0, 2, self.prior.spectrum.size)
        ripple[1:] *= self.scales.diurnal**2
        patterns = self.prior.patterns * [self.scales.index**2, 1, 1, 1]
        return self.shares[0] * self.prior.spectrum * ripple, self.shares[1] * patterns

    def unforeseen(self) -> tuple[float, Array]:
        """Return what a forecast cannot know: of the summed spectrum, and of each pattern.

        Its size follows the stations' changes from month to month, as far as they have shown any.
        """
        months, ratios = self.curves.change.T
        here = variance(self.pairs.modip[:, 0], self.scales) + self._own()
        usual = variance(self.pairs.modip[:, 0], self.prior.scales).mean()
        size = (ratios.sum() + _MONTHS_ASSUMED * usual) / (months.sum() + _MONTHS_ASSUMED)
        spectrum = size / here.mean() * self.prior.spectrum @ (1 - self.shares[0])
        return float(spectrum), size * self.prior.patterns * (1 - self.shares[1])

    def solve(self) -> Solution:
        """Condition on the stations."""
        inverse = np.asarray(np.linalg.inv(self._covariances()), np.float64)
        solved = _by_term(inverse @ _by_harmonic(self._columns()), self.curves.value.shape[1])
        gains = solved[..., 1:]
        precision = np.einsum("nsf,nsg->fg", self.curves.patterns, gains)
        covariance = np.linalg.inv(precision + np.diag(1 / self.variances[1]))
        coefficients = covariance @ np.einsum("nsf,ns->f", gains, self.curves.value)
        return Solution(inverse, solved[..., 0] - gains @ coefficients, gains, covariance)

    def exact(self) -> tuple[Array, Array]:
        """Return the weights of `solve` and the patterns' coefficients, with gaps treated exactly.

        `solve` takes the coefficients' errors as independent, which is near enough for judging
        and for the variance. The map itself would overshoot at stations that lack many hours.
        """
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import LinearOperator, cg

        curves, harmonic = self.curves, harmonic_of(self.prior.spectrum.size)
        spectrum, patterns = self.variances[0][harmonic], self.variances[1]
        space = self.pairs.covariance(self.scales) + np.diag(self._own())
        distrust, noise = self.distrust[:, harmonic], self.scales.noise**2 * curves.mixed_noise

        def unmixed(flat: Array) -> tuple[Array, Array]:
            weights = (flat.reshape(len(noise), 1, -1) @ curves.mixes)[:, 0]
            return weights, patterns * np.tensordot(weights, curves.patterns, 2)

        def times_covariance(flat: Array) -> Array:
            weights, coefficients = unmixed(flat)
            series = (
                space @ weights * spectrum + distrust * weights + curves.patterns @ coefficients
            )
            return np.asarray((curves.mixes @ series[..., None]).ravel() + noise.ravel() * flat)

        own = np.diag(space)[:, None] * spectrum + distrust
        diagonal = (curves.mixes**2 @ own[..., None]).ravel() + noise.ravel()
        covariance = LinearOperator((noise.size,) * 2, times_covariance, dtype=np.float64)
        readings = curves.mixed_value.ravel()
        return unmixed(cg(covariance, readings, rtol=1e-9, M=diags_array(1 / diagonal))[0])

    def reserve(self) -> float:
        """Return the variance to add far from few stations that happen to suit the climatology."""
        modip = self.pairs.modip[:, 0]
        usual = self.prior.spectrum @ self.shares[0] * variance(modip, self.prior.scales)
        learnt = self.variances[0].sum() * variance(modip, self.scales)
        return max(float(np.mean(usual - learnt)), 0.0) / modip.size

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
        options: Any = {"maxiter": 40, "ftol": 1e-7, "eps": 1e-6}
        best = minimize(cost, start, method="L-BFGS-B", bounds=bounds, options=options)
        return replace(self, scales=scales(best.x))

    def left_out(self) -> tuple[Array, Array]:
        """Return how far each station lies from the map of the others, and how far it should.

        The first is an rms over the day in units of the expected rms, ``(N,)``; the second is
        the expected variance by harmonic, ``(N, J)``.
        """
        found, harmonic = self.solve(), harmonic_of(self.prior.spectrum.size)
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
        own = spectrum * self._own()
        stations = np.arange(own.shape[1])
        errors = self.scales.noise**2 * self.curves.noise + self.distrust
        covariances[:, stations, stations] += own + errors.T
        return covariances

    def _own(self) -> Array:
        return (self.scales.own * gain(self.pairs.modip[:, 0], self.scales)) ** 2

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
        volume = np.log(np.einsum("jnn->jn", roots))[harmonic_of(self.prior.spectrum.size)].sum()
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
