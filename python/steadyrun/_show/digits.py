"""Numbers as text, with as many digits as their error bar supports."""

from __future__ import annotations

import math

ABSENT = "-"
_DOUBLE_DIGITS = 17
_PLAIN_EXPONENTS = range(-4, 12)


def _exponent(value: float, digits: int = _DOUBLE_DIGITS) -> int:
    """Return the power of ten of the leading digit, after rounding to `digits` digits."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


def _scientific(value: float, exponent: int, place: int) -> str:
    # Decimal is exact where 10.0**exponent would round, overflow or vanish.
    from decimal import Context, Decimal

    scaled = Decimal(value).scaleb(-exponent, Context(prec=2 * _DOUBLE_DIGITS))
    return f"{scaled:z.{exponent - place}f}e{exponent:+03d}"


def to_error(error: float, *values: float) -> list[str]:
    """Round `values` to the second significant digit of `error`, all in one notation.

    >>> to_error(0.00163, 0.757612, 0.755982)
    ['0.7576', '0.7560']
    >>> to_error(1234.0, 5222345.6)
    ['5222300']
    """
    if not (0 < error < math.inf and all(map(math.isfinite, values))):
        digits = 15 if error == 0 else 6
        return [ABSENT if math.isnan(value) else f"{value:z.{digits}g}" for value in values]
    exponent = _exponent(max(error, *map(abs, values)))
    place = max(_exponent(error, 2) - 1, exponent - _DOUBLE_DIGITS + 1)
    if exponent not in _PLAIN_EXPONENTS:
        return [_scientific(value, exponent, place) for value in values]
    return [f"{round(value, -place):z.{max(0, -place)}f}" for value in values]


def rough(value: float) -> str:
    """Write a count or ratio that is itself an estimate, to two or three digits.

    >>> rough(2.04), rough(57.3), rough(123456.0)
    ('2', '57', '123000')
    """
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else str(value)
    if not 10 <= value < 1e12:
        return f"{value:.2g}"
    return f"{round(value, min(0, 2 - _exponent(value))):.0f}"
