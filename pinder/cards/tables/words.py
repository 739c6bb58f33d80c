"""Words that tables use, in English and Spanish."""

import unicodedata

_MONTHS = (
    "jan january ene enero",
    "feb february febrero",
    "mar march marzo",
    "apr april abr abril",
    "may mayo",
    "jun june junio",
    "jul july julio",
    "aug august ago agosto",
    "sep sept september set septiembre setiembre",
    "oct october octubre",
    "nov november noviembre",
    "dec december dic diciembre",
)
MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}

DATE_WORDS = ("date", "fecha", "datetime", "dateandtime", "timestamp", "fechayhora", "fechahora", "yyyymmdd")
CLOCK_WORDS = ("clock", "clocktime", "hora", "reloj", "hhmm", "timeofday")
ELAPSED_WORDS = ("elapsed", "transcurrido", "duration", "duracion", "since", "desde", "et")
TIME_WORDS = ("elapsed", "elapsedtime", "time", "tiempo", "minutes", "minutos", "seconds", "segundos", "hours", "horas")
YEAR_WORDS = ("year", "yr", "yyyy", "ano", "anio")
MONTH_WORDS = ("month", "mnth", "mon", "mo", "mm", "mes")
DATE_PARTS = (
    YEAR_WORDS,
    MONTH_WORDS,
    ("day", "dd", "dia"),
    ("hour", "hr", "hh", "hora"),
    ("minute", "minuto"),
)
DEGREE_WORDS = {
    "east": ("longitude", "longitud", "lon", "long", "lng", "declongva", "londd", "longdd"),
    "north": ("latitude", "latitud", "lat", "declatva", "latdd"),
}
AXIS_WORDS = {
    "east": ("x", "easting", "east", "este", "xlocation", "xcoord", "coordx", "utmx", "xutm", "utme", "pointx"),
    "north": ("y", "northing", "north", "norte", "ylocation", "ycoord", "coordy", "utmy", "yutm", "utmn", "pointy"),
}
INDEX_WORDS = ("id", "fid", "oid", "objectid", "index", "indice", "no", "nro", "num", "numero", "unnamed0", "record")
SUMMARY_WORDS = frozenset(
    {"total", "totals", "totales", "subtotal", "sum", "suma", "sumatoria", "mean", "average", "avg", "media", "medio"}
    | {"promedio", "prom", "median", "mediana", "max", "maximum", "maximo", "maxima", "min", "minimum", "minimo"}
    | {"minima", "std", "stdev", "desviacion", "annual", "anual", "count"}
)
NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "na", "n/a", "#n/a", "#n/d", "nan", "null", "<null>", "s/d", "nd"}
)


def plain(heading: str) -> str:
    """Without case, accents or spacing, which differ between a deck and a spreadsheet."""
    return "".join(mark for mark in unicodedata.normalize("NFKD", heading.casefold()) if mark.isalnum())
