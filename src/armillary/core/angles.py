"""Angles as people write them, and the small formulas of the sphere."""

import math
import re
from typing import Any, NoReturn

import numpy as np

from armillary.core.arrays import Real, as_real, common_shape, first_outside
from armillary.core.constants import TAU
from armillary.core.errors import InputError

DEGREES_PER = {
    "deg": 1.0,
    "h": 15.0,
    "rad": 180 / math.pi,
    "mrad": 0.18 / math.pi,
    "gon": 0.9,
    "arcmin": 1 / 60,
    "arcsec": 1 / 3600,
    "mas": 1 / 3.6e6,
}

_LONGEST = 80
_LOOKALIKES = str.maketrans("−–‐º˚′’‘´″”“ʰᵐˢ", "---°°''''\"\"\"hms")
_CATALOGUE_STYLE = re.compile(r"([-+]?)(\d{1,3})[: ]([0-5]\d)[: ]([0-5]\d\.\d*|[0-5]\d)", re.ASCII)
_FIELD = re.compile(r"""(\d+\.?\d*|\.\d+)\s*([a-z]+\.?|[°'":]|)\s*""", re.ASCII)
# Each mark, with the place that it names (0 whole, 1 minutes, 2 seconds) and the unit of the whole.
_MARKS = {
    **dict.fromkeys(("°", "d", "deg", "degree", "degrees"), (0, "deg")),
    **dict.fromkeys(("h", "hr", "hour", "hours"), (0, "h")),
    **{unit: (0, unit) for unit in ("rad", "mrad", "gon", "mas")},
    **dict.fromkeys(("'", "arcmin"), (1, "deg")),
    **dict.fromkeys(('"', "arcsec"), (2, "deg")),
    **dict.fromkeys(("m", "min"), (1, "")),
    **dict.fromkeys(("s", "sec"), (2, "")),
}
_COMPASS = r"(north|south|east|west|[nsew])"


def parse_angle(text: str, *, hours: bool = False) -> float:
    """The radians in `-00 30 00.0`, `12h30m`, `48°09′N`, `1.2 rad` and the like.

    A bare number is in degrees. So is `12:30:00`, unless `hours`, as for a right ascension.
    """
    return math.radians(parse_degrees(text, hours=hours))


def parse_degrees(
    text: str, *, hours: bool = False, unit: str = "deg", compass: str = "NSEW"
) -> float:
    """As `parse_angle`, in degrees. `unit` is a bare number's; `compass` the letters allowed."""
    if not isinstance(text, str) or len(text) > _LONGEST:
        _refuse(text, "it is not a short text")
    sexagesimal_unit = "h" if hours or unit == "h" else "deg"
    if usual := _CATALOGUE_STYLE.fullmatch(text):  # Ten times quicker, for long tables.
        seconds = int(usual[2]) * 3600 + int(usual[3]) * 60 + float(usual[4])
        return (-seconds if usual[1] == "-" else seconds) * DEGREES_PER[sexagesimal_unit] / 3600
    body = " ".join(text.translate(_LOOKALIKES).replace("''", '"').replace(",", ".").split())
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", body, re.ASCII):
        return float(body) * DEGREES_PER[unit]
    body, point = _without_compass(body)
    if point and point not in compass:
        _refuse(text, f"the direction {point} does not belong here")
    if point and body.startswith("-"):
        _refuse(text, "it has both a sign and a direction")
    # The sign belongs to the whole, so that -00 30 is negative.
    sign = -1.0 if body.startswith("-") or point in ("S", "W") else 1.0
    body = body[1:].lstrip() if body.startswith(("+", "-")) else body
    return sign * _magnitude(text, body.lower(), unit, sexagesimal_unit)


def _without_compass(body: str) -> tuple[str, str]:
    if before := re.fullmatch(_COMPASS + r" ?([-+.\d].*)", body, re.IGNORECASE):
        return before[2], before[1][0].upper()
    # An S straight after the figures is seconds if the minutes are marked in the same case.
    if re.search(r"m ?[\d.]+ ?s$|M ?[\d.]+S$", body):
        return body, ""
    after = re.fullmatch(r"(.*?(?:[^a-z]|\d[dms]|deg)) ?" + _COMPASS, body, re.IGNORECASE)
    return (after[1], after[2][0].upper()) if after else (body, "")


def _magnitude(text: str, body: str, bare_unit: str, sexagesimal_unit: str) -> float:
    # Astronomers put the last mark above the decimal point: 44s.33, 7".5.
    body = re.sub(r"""(\d)([°'"hms])(\.\d+)$""", r"\1\3\2", body)
    fields = _FIELD.findall(body)
    if not fields or _FIELD.sub("", body):
        _refuse(text, "it is not a number")
    total, place, unit = 0.0, -1, ""
    for index, (figures, mark) in enumerate(fields):
        if mark not in ("", ":") and mark.rstrip(".") not in _MARKS:
            _refuse(text, f"{mark!r} is no unit of angle")
        marked_place, marked_unit = _MARKS.get(mark.rstrip("."), (place + 1, ""))
        if not place < marked_place <= 2 or (index and "." in fields[index - 1][0]):
            _refuse(text, "its parts are not a whole number, minutes and seconds")
        if index and float(figures) >= 60:
            _refuse(text, "minutes and seconds must be below 60")
        place, unit = marked_place, unit or marked_unit
        total += float(figures) * 60 ** (2 - place)
    if not place:
        return float(fields[0][0]) * DEGREES_PER[unit or bare_unit]
    if unit not in ("", "deg", "h"):
        _refuse(text, f"{unit} has no minutes")
    return total * DEGREES_PER[unit or sexagesimal_unit] / 3600


def _refuse(text: object, cause: str) -> NoReturn:
    raise InputError(
        f"cannot read the angle {text!r:.60}: {cause}. Write it like -12.5, -12:30:00 or 12h30m."
    )


def format_dms(angle: Real, decimals: int = 1, *, signed: bool = True, marks: str = "°′″") -> Any:
    """Radians as `+41°16′07.5″`: text for a scalar, an array of texts for an array.

    Unless `signed`, the angle is brought into 0° to 360°. `marks="::"` gives `+41:16:07.5`.
    """
    degrees = np.degrees(as_real(angle, "angle", "rad"))
    return _sexagesimal(degrees, decimals, None if signed else 360, marks)


def format_hms(angle: Real, decimals: int = 2, *, signed: bool = False, marks: str = "hms") -> Any:
    """Radians as `00h42m44.33s`, from 0 to 24 hours unless `signed`. See `format_dms`."""
    hours = np.degrees(as_real(angle, "angle", "rad")) / 15
    return _sexagesimal(hours, decimals, None if signed else 24, marks)


def _sexagesimal(values: Real, decimals: int, period: int | None, marks: str) -> Any:
    if not (isinstance(decimals, int) and 0 <= decimals <= 12):
        raise InputError(f"decimals must be a whole number from 0 to 12, not {decimals!r}.")
    if not isinstance(marks, str):
        raise InputError(f"marks must be text such as '::' or 'dms', not {marks!r:.60}.")
    per_second = 10**decimals

    def spell(value: float) -> str:
        if math.isnan(value):
            return "nan"
        # Round once, in units of the last figure, so that every carry is exact.
        ticks = round(math.fmod(value, period or 1e15) * 3600 * per_second)
        sign = "" if period else "-" if ticks < 0 else "+"
        ticks = ticks % (period * 3600 * per_second) if period else abs(ticks)
        seconds, fraction = divmod(ticks, per_second)
        tail = f".{fraction:0{decimals}}" if decimals else ""
        whole = f"{seconds // 3600:0{3 if period == 360 else 2}}"
        rest = f"{seconds // 60 % 60:02}{marks[1:2]}{seconds % 60:02}{tail}{marks[2:]}"
        return sign + whole + marks[:1] + rest

    if not np.ndim(values):
        return spell(float(values))
    return np.array([spell(v) for v in values.ravel().tolist()], dtype=str).reshape(values.shape)


def wrap(angle: Real, start: float = 0.0) -> Real:
    """The same direction, from `start` up to but excluding `start` + 2π."""
    turned = angle - start
    turned = turned - TAU * np.floor(turned / TAU)
    turned = turned + TAU * (turned < 0)
    return start + (turned - TAU * (turned >= TAU))


def separation(lon1: Real, lat1: Real, lon2: Real, lat2: Real) -> Real:
    """The angle between two directions in one frame, accurate near 0 and π alike. Radians."""
    north, east, along = _seen_from(lon1=lon1, lat1=lat1, lon2=lon2, lat2=lat2)
    return np.arctan2(np.hypot(north, east), along)


def position_angle(lon1: Real, lat1: Real, lon2: Real, lat2: Real) -> Real:
    """The bearing of the second direction from the first, from north through east. Radians."""
    north, east, _ = _seen_from(lon1=lon1, lat1=lat1, lon2=lon2, lat2=lat2)
    return wrap(np.arctan2(east, north))


def parallactic_angle(hour_angle: Real, dec: Real, lat: Real) -> Real:
    """The position angle of the zenith at a body, -π to π: positive west of the meridian."""
    # Eastward of the body, the meridian lies at a longitude equal to the hour angle.
    north, east, _ = _seen_from(origin=0.0, dec=dec, hour_angle=hour_angle, lat=lat)
    return np.arctan2(east, north)


def _seen_from(**angles: Real) -> tuple[Real, Real, Real]:
    """The second direction's components to the north of, east of and along the first."""
    angles = {name: as_real(value, name, "rad") for name, value in angles.items()}
    common_shape(**{name: value.shape for name, value in angles.items()})
    pole = math.pi / 2 + 1e-12
    for name, latitude in list(angles.items())[1::2]:
        if (first := first_outside(latitude, -pole, pole)) is not None:
            raise InputError(f"{name} is {first:g} rad, past the pole. Give it in radians.")
    lon1, lat1, lon2, lat2 = angles.values()
    # Written with the versine, which does not cancel for close pairs.
    versine = 2 * np.sin((lon2 - lon1) / 2) ** 2
    north = np.sin(lat2 - lat1) + np.sin(lat1) * np.cos(lat2) * versine
    along = np.cos(lat2 - lat1) - np.cos(lat1) * np.cos(lat2) * versine
    return north, np.cos(lat2) * np.sin(lon2 - lon1), along
