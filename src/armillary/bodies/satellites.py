"""Earth satellites, and their states from mean elements."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self, TypeAlias

import numpy as np

from armillary.bodies.catalogue import Catalogue, search_key
from armillary.bodies.labels import as_labels
from armillary.bodies.sgp4_near_earth import Orbit, orbit_of, state_at
from armillary.bodies.sgp4_records import Limits, RecordCache, propagate
from armillary.core.arrays import Array, Pending, Real, as_real, common_shape, in_range
from armillary.core.columns import lazy
from armillary.core.constants import (
    DAY_S,
    DEGREE,
    EARTH_J2,
    EARTH_RADIUS_M,
    GM_EARTH,
    MJD_ZERO_JD,
    TAU,
)
from armillary.core.errors import InputError
from armillary.core.model import Choice, Stage
from armillary.core.vectors import Vector, add, add_scaled, cross, dot, scale, unit
from armillary.formats.problems import Problem, report
from armillary.formats.text import Source, read_text
from armillary.formats.tle import alpha_5, parse_set
from armillary.kernels.fuse import fused
from armillary.kernels.layout import compact
from armillary.orbits.conics import ellipse_state
from armillary.orbits.kepler import KEPLER
from armillary.time.instant import Time, as_time
from armillary.time.leap_seconds import utc_day_length_s

TemeState: TypeAlias = tuple[Vector, Vector, Real]
"""Position in m, velocity in m/s, and whether they are valid. If not, they are NaN."""

_EPOCH = ("_epoch_jd", "_epoch_fraction")
_ELEMENTS = (
    "mean_motion_rev_day", "e", "i_deg", "node_deg", "peri_deg", "mean_anomaly_deg",
    "bstar_per_earth_radius",
)  # fmt: skip
_FIELDS = ("name", "number", "designator", *_EPOCH, *_ELEMENTS)

# A station's modules share its name, as in "ISS (ZARYA)" and "ISS (NAUKA)": it means the first.
_COMMON_NAMES = {"iss": "25544", "css": "48274", "tiangong": "48274", "hubble": "20580"}


class Satellite(Catalogue):
    """One Earth satellite or an array of them, by SGP4's mean elements in the TEME frame.

    Most come from `Satellite.from_tle` or `read_satellites`. Text finds one by its name, by the
    name's part outside or inside brackets, by its number or by its international designator.
    """

    designator: Any
    """The international designator, such as 1998-067A, or empty."""
    mean_motion_rev_day: Real
    e: Real
    i_deg: Real
    node_deg: Real
    peri_deg: Real
    mean_anomaly_deg: Real
    bstar_per_earth_radius: Real
    """SGP4's drag term."""
    _epoch_jd: Real
    _epoch_fraction: Real
    _row: Any
    _records: RecordCache

    _shared = ("problems", "_records")

    def __init__(
        self,
        *,
        epoch: object,
        mean_motion_rev_day: object,
        e: object,
        i_deg: object,
        node_deg: object,
        peri_deg: object,
        mean_anomaly_deg: object,
        bstar_per_earth_radius: object = 0.0,
        name: object = "",
        number: object = 0,
        designator: object = "",
    ) -> None:
        motion, e = as_real(mean_motion_rev_day, "mean_motion_rev_day"), in_range(e, "e", 0, 1)
        if np.any(motion <= 0) or np.any(e == 1):
            raise InputError("a satellite needs a positive mean_motion_rev_day, and e below 1.")
        self._fill_elements(
            (),
            *as_labels(name, number),
            np.asarray(designator, dtype=str),
            *_clock_date(as_time(epoch), "precise"),
            motion,
            e,
            in_range(i_deg, "i_deg", 0, 180, "deg"),
            as_real(node_deg, "node_deg", "deg"),
            as_real(peri_deg, "peri_deg", "deg"),
            as_real(mean_anomaly_deg, "mean_anomaly_deg", "deg"),
            as_real(bstar_per_earth_radius, "bstar_per_earth_radius"),
        )

    def _fill_elements(self, problems: Sequence[Problem], *columns: Any) -> Self:
        """The columns come in the order of an `ElementSet`."""
        fields = dict(zip(_FIELDS, columns, strict=True))
        shape = common_shape(**{key: np.shape(column) for key, column in fields.items()})
        row = np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self._fill(**fields, _row=row, _records=RecordCache(row.size), problems=tuple(problems))
        return self

    @classmethod
    def from_tle(cls, line1: str, line2: str, name: str = "") -> Self:
        """The satellite of one two-line element set. A damaged line raises a `FormatError`."""
        if not all(isinstance(text, str) for text in (line1, line2, name)):
            raise InputError("line1, line2 and name must be text. For many, use read_satellites.")
        first, second = (line.replace("\N{NO-BREAK SPACE}", " ").strip() for line in (line1, line2))
        return object.__new__(cls)._fill_elements((), *parse_set(first, second, name))

    @property
    def epoch(self) -> Time:
        """The instant at which the elements hold."""
        midnight = Time.from_jd(self._epoch_jd, scale="utc")
        return midnight.plus(days=self._epoch_fraction)

    def _aliases(self, name: str, number: int) -> Iterable[str]:
        return (name, str(number), alpha_5(number), f"NORAD {number}") if number else (name,)

    @lazy
    def _positions(self) -> dict[str, list[int]]:
        """A full name or a number wins over a common name, and that over a part of a name."""
        exact = super()._positions
        common = {name: exact[number] for name, number in _COMMON_NAMES.items() if number in exact}
        parts: dict[str, list[int]] = {}
        rows = zip(self.name.ravel().tolist(), self.designator.ravel().tolist(), strict=True)
        for position, (name, designator) in enumerate(rows):
            for key in {search_key(text) for text in (designator, *re.split(r"[][()]", name))}:
                if key and not key.isdigit():  # the 2 of "R/B(2)" is no catalogue number
                    parts.setdefault(key, []).append(position)
        return parts | common | exact

    def _matches(self, key: str) -> list[int]:
        return self._positions.get(key, [])

    def _initialised(self) -> Array:
        """The row of each element in `_records`, which then knows them all."""
        rows = compact(np.asarray(self._row))
        if not (known := self._records.known[rows]).all():
            unknown = np.flatnonzero(~known)
            new, first = np.unique(rows.ravel()[unknown], return_index=True)
            at = np.unravel_index(unknown[first], rows.shape) if self.shape else ()
            columns = (np.asarray(getattr(self, name))[at] for name in _EPOCH + _ELEMENTS)
            self._records.add(new, columns)
        return rows


def _clock_date(t: Time, models: Choice) -> tuple[Real, Real]:
    """The reading of a UTC clock as a two-part Julian date: element sets count no leap seconds."""
    utc = t.to("utc", models)
    return utc.jd1, utc.jd2 * (utc_day_length_s(utc.leap_seconds, utc.jd1 - MJD_ZERO_JD) / DAY_S)


SATELLITE: Stage[Callable[[Satellite, Real, Real, Choice], TemeState]] = Stage(
    "satellite", "A satellite's orbit", textbook="kepler", classical="sgp4", precise="sgp4"
)


def teme_state(
    satellite: Satellite, t: Time, models: Choice, defer: Callable[[Real], Real] = lambda x: x
) -> TemeState:
    """The geometric state on the axes of the true equator and mean equinox of date.

    With deferred dates it is missing where `needs_package` is true.
    """
    common_shape(satellites=satellite.shape, times=t.shape)
    jd, fraction = _clock_date(t, models)
    return SATELLITE.chosen(models).function(satellite, defer(jd), defer(fraction), models)


def needs_package(satellite: Satellite, models: Choice) -> Real:
    """Which satellites our own SGP4 does not take: chiefly those in deep space."""
    if SATELLITE.chosen(models).function is not sgp4:
        return np.False_
    return satellite._records.needs_package[satellite._initialised()]


@SATELLITE.model("kepler", source="Egger 2001", size=1, cost_ns=27)
def kepler(satellite: Satellite, jd: Real, fraction: Real, models: Choice) -> TemeState:
    """A fixed ellipse, as if the Earth were a point."""
    return _turning_ellipse(satellite, jd, fraction, models, j2=0.0)


@SATELLITE.model("j2", source="Kozai 1959", size=3, cost_ns=33)
def j2_secular(satellite: Satellite, jd: Real, fraction: Real, models: Choice) -> TemeState:
    """An ellipse whose node and perigee drift under the Earth's flattening."""
    return _turning_ellipse(satellite, jd, fraction, models, j2=EARTH_J2)


def _mean_motion(satellite: Satellite) -> Real:
    return satellite.mean_motion_rev_day * (TAU / DAY_S)


def _age_days(satellite: Satellite, jd: Real, fraction: Real) -> Real:
    return (jd - satellite._epoch_jd) + (fraction - satellite._epoch_fraction)


def _turning_ellipse(
    satellite: Satellite, jd: Real, fraction: Real, models: Choice, j2: float
) -> TemeState:
    """First-order secular theory. An element set's n is Kozai's: the rate of M, J2 included."""
    n, e, i = _mean_motion(satellite), satellite.e, satellite.i_deg * DEGREE
    a = np.cbrt(GM_EARTH / n**2)
    flattening = 1.5 * j2 * (EARTH_RADIUS_M / (a * (1 - e * e))) ** 2
    a = a * (1 - flattening / 3 * (1 - 1.5 * np.sin(i) ** 2) * np.sqrt(1 - e * e))
    a = np.where(a > 0, a, np.nan)[()]
    node_rate = -flattening * n * np.cos(i)
    peri_rate = flattening * n * (2 - 2.5 * np.sin(i) ** 2)

    age = _age_days(satellite, jd, fraction) * DAY_S
    node, peri = satellite.node_deg * DEGREE, satellite.peri_deg * DEGREE
    if j2:
        node, peri = node + node_rate * age, peri + peri_rate * age
    anomaly = satellite.mean_anomaly_deg * DEGREE + n * age
    solver = KEPLER.chosen(models).function
    r, v = ellipse_state(a, e, i, node, peri, anomaly, n**2 * a**3, solver)
    return _turned(r, v, node_rate, peri_rate)


@fused
def _turned(r: Vector, v: Vector, node_rate: Real, peri_rate: Real) -> TemeState:
    """Add the velocity of the ellipse's own turning, about the pole and in its plane."""
    spin = add_scaled((0.0, 0.0, node_rate), peri_rate, unit(cross(r, v)))
    return _kept(r, add(v, cross(spin, r)), dot(r, r) >= EARTH_RADIUS_M**2)


def _kept(r: Vector, v: Vector, valid: Real) -> TemeState:
    factor = np.where(valid, 1.0, np.nan)
    return scale(factor, r), scale(factor, v), valid


@SATELLITE.model(
    "sgp4", source="Hoots and Roehrich 1980; Vallado et al. 2006", size=180, cost_ns=450
)
def sgp4(satellite: Satellite, jd: Real, fraction: Real, models: Choice) -> TemeState:
    """The theory that the elements were fitted with, on WGS72, with drag, Sun and Moon."""
    rows, age = satellite._initialised(), _age_days(satellite, jd, fraction)
    limits = Limits(*satellite._records.limits[:, rows])
    if isinstance(age, Pending):
        with np.errstate(all="ignore"):  # An orbit inside the Earth has no states.
            orbit = orbit_of(*(getattr(satellite, name) for name in _ELEMENTS))
        ours = np.where(satellite._records.needs_package[rows], np.nan, limits.farthest_km)
        return _near_earth(orbit, age, limits._replace(farthest_km=ours))
    dates = np.broadcast_arrays(compact(np.asarray(jd)), compact(np.asarray(fraction)))
    error, r, v = propagate(satellite._records.satrecs, rows, *dates)
    return _checked(error[()], _components(r), _components(v), age, limits)


@fused
def _near_earth(orbit: Orbit, age: Real, limits: Limits) -> TemeState:
    return _checked(*state_at(orbit, age), age, limits)


def _components(array: Array) -> Vector:
    return array[..., 0][()], array[..., 1][()], array[..., 2][()]


@fused
def _checked(error: Real, r_km: Vector, v_km_s: Vector, age: Real, limits: Limits) -> TemeState:
    """SI units, and no state where SGP4 fails, the satellite has decayed or it is out of reach."""
    earliest, latest, farthest_km = limits
    alive = (error == 0) & (age > earliest) & (age < latest)
    within_reach = dot(r_km, r_km) < farthest_km * farthest_km
    return _kept(scale(1e3, r_km), scale(1e3, v_km_s), alive & within_reach)


def read_satellites(
    path: Source, strict: bool = False, encoding: str | None = None, *, decimal: str | None = None
) -> Satellite:
    """The satellites of a file of two-line sets, or of OMM in CSV, JSON, XML or KVN.

    The content decides the format. A bad set is left out with a warning and listed in the
    result's `problems`; with `strict` it refuses the file.
    """
    from armillary.formats.omm import parse_element_sets

    text = read_text(path, encoding)
    sets, problems = parse_element_sets(text, decimal)
    report(text.name, problems, len(sets), strict=strict)
    return object.__new__(Satellite)._fill_elements(
        problems, *map(np.array, zip(*sets, strict=True))
    )
