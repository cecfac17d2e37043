"""The words that are taken for units."""

from __future__ import annotations

import re

CURRENCY = r"[A-Z]{0,2}\$|[€£¥₹₩₽]|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|INR|BRL|SEK|NOK|DKK|PLN"
_UNIT = (
    r"%|°?[CFK]|°|[fpnuµμmckMG]?(s|m|g|J|N|V|W|Wh|Pa|Hz|L|mol)|sec|min|h|Å|eV|Ha|bar|atm|kcal"
    r"|a\.u\.|deg|rad|[^\s/]{1,5}(/[^\s/]{1,5})+|\S{1,3}\^-?\d|[kKMGT]i?B|[kKMG]?bps|bytes|ppm|rpm"
    r"|[mnu]?secs?|(milli|micro|nano)?seconds|mins|minutes|hrs?|hours|days|weeks|years|kr|zł"
    rf"|{CURRENCY}"
)


def is_unit(word: str) -> bool:
    """Tell a unit from a name."""
    return re.fullmatch(_UNIT, word) is not None


def is_units(row: list[str]) -> bool:
    """Tell a row of units from a row of names."""
    return all(re.fullmatch(r"|-+|[(\[].*[)\]]", cell) or is_unit(cell) for cell in row)
