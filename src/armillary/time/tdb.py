"""TDB − TT. Each model takes Julian centuries of TT since J2000 and gives seconds."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from armillary.core.arrays import ARRAYS, Real, extremes
from armillary.core.constants import AU_M, C_M_S, CENTURY_DAYS, DAY_S, DEGREE, TAU
from armillary.core.model import Stage
from armillary.core.polynomial import polynomial
from armillary.core.tables import load_table
from armillary.kernels.fuse import fused
from armillary.kernels.nodes import from_nodes
from armillary.kernels.series import FrequencySeries
from armillary.kernels.table import Table

if TYPE_CHECKING:
    from armillary.core.vectors import Vector

TDB: Stage[Callable[[Real], Real]] = Stage(
    "tdb",
    "TDB − TT: the periodic gain of a clock that orbits with the Earth",
    textbook="two-term",
    classical="fairhead-10",
    precise="fairhead-127",
)

# The fastest terms are fortnightly and small, so eight nodes two days apart are within 0.1 ns.
_NODE_STEP = 2 / CENTURY_DAYS

# Epochs scattered over decades share no nodes within one batch, but do from batch to batch. They
# take polynomials of 12 days each, as close as the nodes, which are kept by the quarter century.
_PIECE = 1 / 3000
_PIECE_TERMS = 8
_PIECES_FROM = 4096


@TDB.model("none", source="TT taken for TDB", size=0, cost_ns=0)
def none(t: Real) -> Real:
    """No difference: off by up to 1.7 ms."""
    return 0 * t


@TDB.model("two-term", source="Egger 2001, after Seidelmann 1992", size=4, cost_ns=25)
def two_term(t: Real) -> Real:
    """The annual and half-yearly terms of the Earth's elliptic orbit."""
    g = (357.53 + 0.9856003 * CENTURY_DAYS * t) * DEGREE
    return 0.001658 * np.sin(g) + 0.000014 * np.sin(2 * g)


@TDB.model("fairhead-10", source="Soffel 2016, eq. 3.20", size=30, cost_ns=30, years=(1900, 2100))
def fairhead_10(t: Real) -> Real:
    """The ten largest periodic terms of Fairhead and Bretagnon's series."""
    return _sum(10, t)


@TDB.model(
    "fairhead-127", source="Fairhead & Bretagnon 1990", size=381, cost_ns=60, years=(1000, 3000)
)
def fairhead_127(t: Real) -> Real:
    """Fairhead and Bretagnon's series as published, down to terms of 10 ns."""
    return _sum(127, t)


def _sum(count: int, t: Real) -> Real:
    if not isinstance(t, ARRAYS):
        return _series(count)(t)[0]
    if t.size >= _PIECES_FROM:
        first, last = extremes(t)
        # Over more than ten years, and at most four times the work of summing this batch directly.
        if 0.1 < last - first < 4 * t.size * _PIECE / _PIECE_TERMS:
            start, stop = np.floor(4 * first) / 4, np.floor(4 * last + 1) / 4
            return _from_pieces(_pieces(count, start, stop), start, t)
    return from_nodes(_series(count), t, _NODE_STEP, 8)[0]


@fused
def _from_pieces(pieces: Table, start: Real, t: Real) -> Real:
    place = (t - start) / _PIECE
    return polynomial(place - np.floor(place) - 0.5, pieces.row(place))


@lru_cache(4)
def _pieces(count: int, start: float, stop: float) -> Table:
    """The series as polynomials through Chebyshev's points, by power and piece."""
    points = np.cos(np.pi * (np.arange(_PIECE_TERMS) + 0.5) / _PIECE_TERMS) / 2
    middles = np.arange(round((stop - start) / _PIECE) + 1) + 0.5  # one over, for rounding
    values = _series(count)(start + _PIECE * (middles + points[:, None]))[0]
    return Table(*np.linalg.inv(np.vander(points, increasing=True)) @ values)


@cache
def _series(count: int) -> FrequencySeries:
    terms = {name: column[:count] for name, column in load_table("tdb_fairhead").items()}
    power = terms["power"].astype(int)
    amplitude = terms["amplitude_us"] * 1e-6 / 10.0**power  # the table counts in millennia
    phase = terms["phase"] - TAU / 4  # and is of sines
    return FrequencySeries(amplitude, phase, terms["frequency"] / 10, power, np.zeros_like(power))


def observer_term_s(t: Real, ut1_fraction: Real, itrs_m: "Vector") -> Real:
    """What a clock at a site adds to the geocentre's TDB − TT: v·x/c² (Soffel 2016, eq. 3.18).

    The term is at most 2 µs, so an unperturbed ellipse gives the Earth's velocity well enough.
    """
    e, obliquity = 0.016709, 23.4393 * DEGREE
    mean_longitude = (280.4665 + 36000.7698 * t) * DEGREE  # of the Sun
    perigee = (282.9373 + 1.7195 * t) * DEGREE
    longitude = mean_longitude + 2 * e * np.sin(mean_longitude - perigee)
    speed = TAU * AU_M / (365.25636 * DAY_S)
    towards_equinox = speed * (np.sin(longitude) + e * np.sin(perigee))
    towards_solstice = -speed * (np.cos(longitude) + e * np.cos(perigee))

    sidereal = mean_longitude + TAU * (ut1_fraction - 0.5)
    cos, sin = np.cos(sidereal), np.sin(sidereal)
    x, y, z = itrs_m
    on_ecliptic = (x * sin + y * cos) * np.cos(obliquity) + z * np.sin(obliquity)
    return (towards_equinox * (x * cos - y * sin) + towards_solstice * on_ecliptic) / C_M_S**2
