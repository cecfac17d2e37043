"""Find the columns that the user named, or say which were probably meant."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .._messages import Argument, listing, refusal

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_COMPARED = 1000


def _quoted(names: Iterable[str]) -> list[str]:
    # Not repr, which would double the backslashes of a name that is to be typed back.
    return [f"'{name}'" for name in names]


def matches(wanted: str, names: Sequence[str]) -> list[str]:
    if wanted in names:
        return [wanted]
    if re.fullmatch(r"[0-9]{1,9}", wanted):
        return list(names[int(wanted) : int(wanted) + 1])
    if "*" in wanted or "?" in wanted:
        from fnmatch import fnmatchcase

        pattern = wanted.replace("[", "[[]")  # brackets are literal, as in c_stress[*]
        return [name for name in names if fnmatchcase(name, pattern)]
    return []


def _similar(wanted: str, names: Sequence[str]) -> list[str]:
    from difflib import SequenceMatcher

    typed = wanted.casefold().strip()

    def likeness(name: str) -> float:
        full = name.casefold()
        without_unit = re.split(r"[(\[]", full)[0].strip()
        forms = (full, without_unit, *without_unit.split())
        ratio = max(SequenceMatcher(None, typed, form[:200]).ratio() for form in forms)
        if len(typed) > 2 and full.startswith(typed):
            return max(ratio, 0.9)
        return max(ratio, 0.8) if len(typed) > 1 and typed in full else ratio

    scores = {name: likeness(name) for name in names}
    least = max(0.6, max(scores.values(), default=0) - 0.1)
    return sorted((n for n in names if scores[n] >= least), key=lambda n: -scores[n])[:3]


def _find(wanted: str, names: Sequence[str], file: str, further: Sequence[str] = ()) -> list[str]:
    if found := matches(wanted, names) or (not wanted.isdigit() and matches(wanted, further)):
        return found
    raise absent(wanted, names, file, further)


def absent(wanted: str, names: Sequence[str], file: str, further: Sequence[str] = ()) -> ValueError:
    """Make the error for a column that is not there."""
    if similar := _similar(wanted, list(dict.fromkeys([*names, *further[:_MOST_COMPARED]]))):
        hint = f"did you mean {' or '.join(_quoted(similar))}?"
    else:
        hint = f"it has {listing(_quoted(names), most=30)}"
    return refusal(f"{file} has no column '{wanted}'; {hint}")


def holds_numbers(column: NDArray[Any]) -> bool:
    return column.dtype.kind == "f"


def one(wanted: str, columns: Mapping[str, NDArray[Any]], file: str) -> str:
    found = _find(wanted, list(columns), file)
    if len(found) > 1:
        raise refusal(f"{file}: '{wanted}' must name one column, not {listing(found)}")
    return found[0]


def time_column(wanted: str | None, columns: Mapping[str, NDArray[Any]], file: str) -> str | None:
    name = None if wanted is None else one(wanted, columns, file)
    if name is not None and not holds_numbers(columns[name]):
        raise refusal(f"{file}: the time column '{name}' holds text, not numbers")
    return name


def select(
    wanted: Sequence[str],
    columns: Mapping[str, NDArray[Any]],
    default: Sequence[str],
    file: str,
    further: Mapping[str, NDArray[Any]],
) -> list[str]:
    """Return the numeric columns that `wanted` names, in its order, or else `default`.

    A word that matches none of `columns` is looked for among the `further` names.
    """
    if not wanted and not default:
        raise refusal(
            f"{file} has no column that looks like a measurement, only "
            f"{listing(_quoted(columns))}; name one with ",
            Argument("columns"),
        )
    chosen = [] if wanted else list(default)
    every = {**further, **columns}
    for word in wanted:
        found = _find(word, list(columns), file, list(further))
        if not (numeric := [name for name in found if holds_numbers(every[name])]):
            raise refusal(f"{file}: column '{found[0]}' holds text, not numbers")
        chosen += numeric
    return list(dict.fromkeys(chosen))
