"""The flags that ask for more than the plain mean."""

from __future__ import annotations

import argparse
import math
import re

from .._series.request import Request, reads
from . import options as flags
from .console import CommandError

# A name ends at the first "=" that is no part of a comparison.
_NAMED = r'([^="]*[^="<>!]|)=(?!=)(.*)'
_ANGLE = r"(?:(.+?)\s*\*?\s*)?pi"


def add(parser: flags.Parser) -> None:
    group = parser.add_argument_group("more than the mean")
    group.add_argument(
        "--derive",
        action="append",
        default=[],
        metavar="'NAME = EXPRESSION'",
        help="also estimate this, such as 'Cv = var(E) / mean(T)^2'; may be repeated. -c NAME "
        "shows it alone",
    )
    group.add_argument(
        "--quantile",
        action="append",
        default=[],
        type=flags.probability,
        metavar="P",
        help="also estimate this quantile of each column, such as 0.95; may be repeated",
    )
    weights = group.add_mutually_exclusive_group()
    weights.add_argument("--weights", metavar="COLUMN", help="the column that weights each row")
    weights.add_argument(
        "--no-weights", action="store_true", help="ignore the weights that the format declares"
    )
    group.add_argument(
        "--period",
        action="append",
        default=[],
        type=_period,
        metavar="COLUMN=P",
        help="this column wraps around, with a period such as 360 or 2pi, and gets the circular "
        "mean; 'none' overrules the file; may be repeated",
    )


def _period(text: str) -> tuple[str, float | None]:
    column, _, number = (part.strip() for part in text.rpartition("="))
    if column and number.lower() == "none":
        return column, None
    try:
        angle = re.fullmatch(_ANGLE, number.lower())
        period = float(angle[1] or 1) * math.pi if angle else float(number)
    except ValueError:
        period = math.nan
    if not (column and 0 < period < math.inf):
        expected = "a column and its period, such as phi=2pi or angle=360"
        raise argparse.ArgumentTypeError(f"expected {expected}, got {text!r}")
    return column, period


def _expressions(given: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given:
        named = re.fullmatch(_NAMED, text, re.DOTALL)
        name, expression = text.strip(), text.strip()
        if named and named[1].count("(") == named[1].count(")"):
            name, expression = named[1].strip(), named[2].strip()
        try:
            reads(expression)
        except ValueError as error:
            cause, *place = str(error).split("\n")
            raise CommandError(f"--derive: {cause}", *place) from None
        if not name:
            raise CommandError(f"--derive: expected a name before the '=', got {text!r}")
        if found.setdefault(name, expression) != expression:
            raise CommandError(f"--derive: two expressions are named '{name}'")
    return found


def requested(request: Request, options: argparse.Namespace, method: str) -> Request:
    """Add these flags to a request. A mistake in them shows before any file is read."""
    periods = dict(options.period)
    given = {
        "--derive": options.derive,
        "--quantile": options.quantile,
        "--weights": options.weights is not None,
        "--period": any(periods.values()),
    }
    if method != "auto" and (flag := next(filter(given.get, given), None)):
        raise CommandError(f"{flag} needs the method auto, got {method}")
    return request._replace(
        weights=False if options.no_weights else options.weights,
        periods=periods,
        expressions=_expressions(options.derive),
        quantiles=list(dict.fromkeys(options.quantile)),
    )
