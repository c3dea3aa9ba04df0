"""The two tuned cores: Kepler's equation and full nutation."""

from functools import cache

import erfa
import exoplanet_core
import kepler
import numpy as np

import armillary as arm
from armillary.core.constants import J2000_JD, MICROARCSEC
from benchmarks.row import Peer, Row

ORBITS = 1_000_000


@cache
def orbits():
    rng = np.random.default_rng(1)
    return rng.uniform(0, 2 * np.pi, ORBITS), rng.uniform(0, 1, ORBITS)


def true_anomaly():
    """Its sine and cosine, as a user would get them from the eccentric anomaly."""
    mean_anomaly, e = orbits()
    tangent = np.sqrt((1 + e) / (1 - e)) * np.tan(0.5 * arm.solve_kepler(mean_anomaly, e))
    one_plus_cosine = 2 / (1 + tangent * tangent)
    return tangent * one_plus_cosine, one_plus_cosine - 1


KEPLER = Row(
    "kepler",
    "Kepler's equation, 1e6",
    ORBITS,
    lambda: arm.solve_kepler(*orbits()),
    (Peer("kepler.py", lambda: kepler.solve(*orbits()), at_least=10, tolerance=1e-10),),
    batch=True,
)

TRUE_ANOMALY = Row(
    "true-anomaly",
    "the true anomaly's sine and cosine, 1e6",
    ORBITS,
    true_anomaly,
    # exoplanet-core rounds the true anomaly to π when it is within 1.5e-5 of it.
    (Peer("exoplanet-core", lambda: exoplanet_core.kepler(*orbits()), tolerance=2e-5),),
)


def nutation_row(name, title, count, first_day, last_day, at_least):
    @cache
    def dates():
        days = np.random.default_rng(2).uniform(first_day, last_day, count)
        return J2000_JD + np.round(days), days - np.round(days)

    @cache
    def times():
        return arm.Time.from_jd(*dates(), scale="tt")

    # ERFA takes the same time for any epoch, and seconds for a whole row.
    shown = 10_000

    def peer():
        return erfa.nut06a(*(part[:shown] for part in dates()))

    return Row(
        name,
        title,
        count,
        lambda: arm.nutation(times()),
        (Peer("ERFA", peer, at_least, tolerance=10 * MICROARCSEC, count=shown),),
        batch=True,
    )


NUTATION_SCATTERED = nutation_row(
    "nutation-scattered", "full nutation, 5e4 scattered epochs", 50_000, -36525, 36525, 40
)
NUTATION_DENSE = nutation_row(
    "nutation-dense", "full nutation, 2e5 epochs in one year", 200_000, 9000, 9365, 500
)
NUTATION_LONG = nutation_row(
    "nutation-long", "full nutation, 2e6 epochs in one year", 2_000_000, 9000, 9365, None
)
