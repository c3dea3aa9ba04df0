"""Altitude and azimuth: a planet's track, a star catalogue, one position, and satellites."""

from functools import cache

import ephem
import erfa
import numpy as np
from astropy import units
from astropy.coordinates import AltAz, get_body
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
from sgp4.api import WGS72, Satrec, SatrecArray

import armillary as arm
from armillary.core.constants import ARCSEC, MAS
from benchmarks.fresh import run_script
from benchmarks.row import Peer, Row
from validation.references import peers

WHERE = 48.15, 11.57, 520.0
SITE = arm.Site(*WHERE)
INSTANT = arm.Time("2024-06-01")
EPOCHS, STARS, SATELLITES, MINUTES = 200_000, 1_000_000, 10_000, 1440

# The tidal terms and pole offsets that the peers leave out, in degrees. They are about 1 mas.
AGREEMENT = 0.01 / 3600
# Outside the IERS table each library has a delta T and a pole of its own; PyEphem's always are.
ROUGH_AGREEMENT = 0.05


def altitude(target, t):
    """The azimuth, and the rest of the apparent place, are computed with it."""
    return arm.observe(target, t, SITE).alt_deg


@cache
def year():
    return arm.Time.from_jd(2460310.5, np.linspace(0, 365, EPOCHS), scale="utc")


@cache
def century():
    days = np.random.default_rng(4).uniform(0, 36525, EPOCHS)
    return arm.Time.from_jd(2433282.5, days, scale="tt")


@cache
def skyfield_observer():
    return peers.skyfield_kernel()["earth"] + peers.skyfield_site(SITE)


def skyfield_mars(t):
    mars = peers.skyfield_kernel()["mars barycenter"]
    return skyfield_observer().at(t).observe(mars).apparent().altaz()[0].degrees


def skyfield_track(times, **demands):
    """Skyfield is quickest in batches of a few thousand. A new `Time` has nothing cached."""
    shown = 4000
    return Peer(
        "Skyfield",
        lambda: skyfield_mars(peers.skyfield_time(times()[:shown])),
        count=shown,
        **demands,
    )


@cache
def pyephem_observer():
    observer = ephem.Observer()
    observer.lat, observer.lon = np.radians(WHERE[:2])
    observer.elevation, observer.pressure = WHERE[2], 0
    return observer


def pyephem_mars(jd_utc):
    observer = pyephem_observer()
    observer.date = jd_utc - 2415020
    return ephem.Mars(observer).alt


def pyephem_track():
    return np.degrees([pyephem_mars(jd) for jd in year()[:10_000].jd.tolist()])


def astropy_track():
    """With the Earth's state interpolated hourly, which astropy offers for dense epochs."""
    t, site = peers.astropy_time(year()[:4000]), peers.astropy_site(SITE)
    with peers.astropy_offline(), erfa_astrom.set(ErfaAstromInterpolator(1 * units.hour)):
        return get_body("mars", t, site).transform_to(AltAz(obstime=t, location=site)).alt.deg


TRACK = Row(
    "mars-year",
    "Mars alt/az, 2e5 epochs in one year",
    EPOCHS,
    lambda: altitude("mars", year()),
    (
        skyfield_track(year, at_least=30, tolerance=AGREEMENT),
        Peer("PyEphem", pyephem_track, tolerance=ROUGH_AGREEMENT, count=10_000),
        Peer("astropy", astropy_track, tolerance=1 / 3600, count=4000),
    ),
    batch=True,
)

SCATTERED = Row(
    "mars-century",
    "Mars alt/az, 2e5 epochs over a century",
    EPOCHS,
    lambda: altitude("mars", century()),
    (skyfield_track(century, at_least=8, tolerance=ROUGH_AGREEMENT),),
    batch=True,
)


@cache
def stars():
    rng = np.random.default_rng(5)
    return arm.Stars(
        ra_deg=rng.uniform(0, 360, STARS),
        dec_deg=np.degrees(np.arcsin(rng.uniform(-1, 1, STARS))),
        pm_ra_cosdec_mas_yr=rng.normal(0, 50, STARS),
        pm_dec_mas_yr=rng.normal(0, 50, STARS),
        parallax_mas=rng.uniform(1, 50, STARS),
        rv_km_s=rng.normal(0, 30, STARS),
    )


@cache
def erfa_arguments():
    """The catalogue in ERFA's units, and its star-independent parameters. Neither is timed."""
    s, earth = stars(), peers.skyfield_time(INSTANT)
    ra, dec = np.radians(s.ra_deg), np.radians(s.dec_deg)
    motion = s.pm_ra_cosdec_mas_yr * MAS / np.cos(dec), s.pm_dec_mas_yr * MAS
    pole = [angle * ARCSEC for angle in earth.polar_motion_angles()[1:]]
    site = *np.radians([SITE.lon_deg, SITE.lat_deg]), SITE.height_m
    astrom, _ = erfa.apco13(INSTANT.jd1, INSTANT.jd2, earth.dut1, *site, *pole, 0, 0, 0, 0.55)
    return ra, dec, *motion, s.parallax_mas / 1000, s.rv_km_s.copy(), astrom


def erfa_stars():
    arguments = erfa_arguments()
    return 90 - np.degrees(erfa.atioq(*erfa.atciq(*arguments), arguments[-1])[1])


CATALOGUE = Row(
    "stars",
    "1e6 stars to alt/az at one instant",
    STARS,
    lambda: altitude(stars(), INSTANT),
    # Behind the Sun's disc, where some of a million stars lie, each limits deflection in its way.
    (Peer("ERFA", erfa_stars, at_least=3, tolerance=20 / 3600),),
    batch=True,
)

HOURS = range(24)


def hourly(position):
    """A day's positions one by one, each from a calendar date, so that nothing is reused."""
    return lambda: [position(2024, 6, 1, hour) for hour in HOURS]


ONE_POSITION = Row(
    "one-position",
    "one position, warm",
    len(HOURS),
    hourly(lambda *date: altitude("mars", arm.Time.from_calendar(*date))),
    (
        Peer(
            "Skyfield",
            hourly(lambda *date: skyfield_mars(peers.skyfield_timescale().utc(*date))),
            at_least=2,
            tolerance=AGREEMENT,
        ),
        Peer(
            "PyEphem",
            hourly(lambda *date: np.degrees(pyephem_mars(ephem.Date((*date, 0, 0)) + 2415020))),
            tolerance=ROUGH_AGREEMENT,
        ),
    ),
)

OUR_SCRIPT = f"""
import armillary as arm
print(arm.observe("mars", "2024-06-01", arm.Site{WHERE}).alt_deg)
"""

SKYFIELD_SCRIPT = f"""
from skyfield.api import load, load_file, wgs84
kernel = load_file({str(peers.KERNELS["de421"])!r})
observer = (kernel["earth"] + wgs84.latlon{WHERE}).at(load.timescale().utc(2024, 6, 1))
print(observer.observe(kernel["mars barycenter"]).apparent().altaz()[0].degrees)
"""

NEW_PROCESS = Row(
    "new-process",
    "new process to first position",
    1,
    lambda: run_script(OUR_SCRIPT),
    # Skyfield's script goes without polar motion.
    (Peer("Skyfield", lambda: run_script(SKYFIELD_SCRIPT), at_least=1 / 1.5, tolerance=1 / 3600),),
)


@cache
def elements():
    """Low orbits, as five in six of the real ones are."""
    rng = np.random.default_rng(6)
    ranges = {
        "e": (0, 0.01),
        "peri_deg": (0, 360),
        "i_deg": (40, 100),
        "mean_anomaly_deg": (0, 360),
        "mean_motion_rev_day": (13, 15.6),
        "node_deg": (0, 360),
        "bstar_per_earth_radius": (0, 1e-4),
    }
    return {name: rng.uniform(*bounds, SATELLITES) for name, bounds in ranges.items()}


@cache
def satellites():
    return arm.Satellite(epoch=INSTANT, **elements())[:, None]


@cache
def minutes():
    return INSTANT.plus(seconds=60.0 * np.arange(MINUTES))


@cache
def satrecs():
    records = [Satrec() for _ in range(SATELLITES)]
    epoch = INSTANT.jd - 2433281.5
    for record, e, *angles, rev_day, node, bstar in zip(records, *elements().values(), strict=True):
        rest = np.radians([*angles, rev_day * 360 / 1440, node])
        record.sgp4init(WGS72, "i", 0, epoch, bstar, 0, 0, e, *rest)
    return SatrecArray(records)


SATELLITE_DAY = Row(
    "satellites",
    "10,000 satellites × 1,440 times to alt/az",
    SATELLITES * MINUTES,
    lambda: altitude(satellites(), minutes()),
    (Peer("bare sgp4", lambda: satrecs().sgp4(minutes().jd1, minutes().jd2), at_least=1 / 1.3),),
    batch=True,
)
