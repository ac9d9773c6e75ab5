import numpy as np
from numpy.testing import assert_allclose
from support.places import medians, snapshot

import ionopredict as ip
from ionopredict.kit import between_steps


def test_nearness_is_measured_on_the_sphere():
    fitted = ip.fit(snapshot([0, 0, 85, 70], [179, -160, 0, 180], [4, 5, 6, 7]), "nearest")
    assert_allclose(fitted.evaluate([0, 86], [-175, 180], 12)["foF2"], [4, 6])


def test_a_gap_falls_to_the_next_station():
    table = np.tile([4.0, 8.0], (24, 1))
    table[0, 0] = table[6] = np.nan
    fitted = ip.fit(medians([0, 0], [0, 30], table), "nearest")
    assert_allclose(fitted.evaluate(0, 1, [23, 23.5, 0, 5, 5.5])["foF2"], [4, 6, 8, 4, np.nan])


def test_steps_are_not_carried_past_their_ends_or_over_a_long_gap():
    steps, table = np.array([1.0, 2.0, 9.0]), np.array([[10.0], [20.0], [90.0]])
    hours = np.array([[0.5], [1], [1.5], [2], [5], [9], [9.5], [np.nan]])
    found = between_steps(steps, False, hours, lambda step: table[step], reach=3)
    assert_allclose(found[:, 0], [np.nan, 10, 15, 20, np.nan, 90, np.nan, np.nan])
