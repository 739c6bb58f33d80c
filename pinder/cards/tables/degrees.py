"""Angles in degrees, minutes and seconds."""

import re

_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[-+NSEWO])? ?(?P<degrees>{_PART}) ?[°º˚d:]? ?(?:(?<=[°º˚d: ])(?P<minutes>{_PART}) ?['′’´m:]? ?"
    rf"""(?:(?<=['′’´m: ])(?P<seconds>{_PART}) ?(?:["″”]|''|´´)?)?)? ?(?P<after>[NSEWO])?"""
)
_HEMISPHERES = {"east": "EWO", "north": "NS"}  # O is for oeste


def is_angle(cell: str) -> bool:
    """Whether the cell can be nothing but an angle, by its degree sign or its hemisphere after a fraction."""
    return bool(re.search(r"[°º˚]|[.,: ]\d+ ?[NSEWO]$", cell) and _ANGLE.fullmatch(cell))


def angle(cell: str, axis: str) -> float | None:
    """Degrees east or north, by the `axis`. None if the cell is no such angle."""
    match = _ANGLE.fullmatch(cell)
    if match is None or (match["before"] and match["after"]):
        return None
    side = match["before"] or match["after"] or "+"
    minutes = _number(match["minutes"])
    seconds = _number(match["seconds"])
    if side not in "+-" + _HEMISPHERES[axis] or minutes >= 60 or seconds >= 60:
        return None
    size = _number(match["degrees"]) + minutes / 60 + seconds / 3600
    return -size if side in "-SWO" else size


def _number(part: str | None) -> float:
    return float(part.replace(",", ".")) if part else 0.0
