"""Rows that belong to different runs or to different metrics: parting them, and noticing them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._messages import Argument, Note, counted, excerpt
from . import clock_names
from .roles import Roles
from .rows import Indices, Part, Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

# What long tables call the column that says what each row measures.
_KEY_NAMES = r"label|name|key|((metric|variable|series|vector|benchmark|quantity)( name| id)?)"
# Whole numbers under such a name label things, and are no count that explains another metric.
_NUMBERED = r"(.* )?(id|imsi|rnti|lcid|node|ue|rank|sensor|probe|station|channel|class|type|label)"
_WINDOWS, _WINDOW_ROWS = 40, 100  # the sample, in stretches, since the groups may be stacked
_MOST_COLUMNS = 30  # that are tried as keys, and as metrics to be explained by one
_FEWEST_IN_A_GROUP = 3
_FEWEST_CLASHES = 10


def label_of(key: Any) -> str:
    if isinstance(key, str):
        return key
    return str(int(key)) if float(key).is_integer() and abs(key) < 1e16 else repr(float(key))


def is_blank(keys: NDArray[Any]) -> NDArray[np.bool_]:
    blank: NDArray[np.bool_] = keys == "" if keys.dtype == object else np.isnan(keys)
    return blank


def rows_of(part: Part, length: int) -> Indices:
    return np.arange(*part.indices(length)) if isinstance(part, slice) else part


def split(column: NDArray[Any], within: Part) -> dict[str, Part]:
    """Return the rows that share each value of a column, in order of first appearance."""
    keys = column[within]
    starts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
    distinct, codes = _coded(keys[starts])
    if len(distinct) == len(starts) and isinstance(within, slice):  # slices need no copies
        edges = (np.append(starts, len(keys)) + (within.start or 0)).tolist()
        parts: Sequence[Part] = [slice(*ends) for ends in itertools.pairwise(edges)]
    else:
        codes = np.repeat(codes, np.diff(starts, append=len(keys)))
        order = rows_of(within, len(column))[np.argsort(codes, kind="stable")]
        parts = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(map(label_of, distinct), parts, strict=True))


def _coded(keys: NDArray[Any]) -> tuple[list[Any], Indices]:
    """Number the distinct keys in order of first appearance."""
    seen: dict[Any, int] = {}
    codes = np.fromiter((seen.setdefault(key, len(seen)) for key in keys), np.intp, len(keys))
    return list(seen), codes


def lookalike_note(name: str, labels: Iterable[str]) -> Note | None:
    """Point out labels that differ only as a slip in typing or in encoding would make them."""
    import unicodedata

    seen: dict[str, str] = {}
    for label in labels:
        bare = unicodedata.normalize("NFKC", label).casefold().strip(" .,;:")
        if (twin := seen.setdefault(bare, label)) != label:
            pair = f"{twin[:60]!a} and {label[:60]!a}"
            return Note(
                "similar_labels", f"Column {excerpt(name)} has {pair}, which were kept apart."
            )
    return None


def split_notes(rows: Rows, part: Part, roles: Roles, *, can_split: bool = True) -> list[Note]:
    """Point out the columns that plainly split rows which are being taken for one series."""
    notes = []
    for name in roles.runs:
        labels = rows.columns[name][part]
        if not are_alike(labels):
            seen = f"Column {excerpt(name)} suggests that the file holds several runs, which were "
            advice = ("; ", Argument("by", name), " treats them as replications")
            notes.append(Note("several_runs", seen, "read as one series", *advice * can_split, "."))
            first_label = labels[np.argmin(is_blank(labels))]
            part = rows_of(part, len(rows))[labels == first_label]
            break
    first = next(iter(rows.columns))
    if first not in roles.runs and "numbered_run" in clock_names.meanings(clock_names.words(first)):
        labels = rows.columns[first][part][: _WINDOWS * _WINDOW_ROWS]
        if len(set(labels.tolist())) == len(labels) > 1:
            seen = f"Column {excerpt(first)} gives each row a run of its own, so the rows are no "
            return [Note("row_per_run", seen, "series in time, and may differ in their settings.")]
    if keys := _plain_keys(rows, part, roles):
        notes.append(_group_note(keys, can_split))
    return notes


def are_alike(labels: NDArray[Any]) -> bool:
    """Tell labels that are all the same, where there is one."""
    given = labels[~is_blank(labels)]
    return not (given != given[:1]).any()


def _group_note(keys: list[_Key], can_split: bool) -> Note:
    best, others = keys[0], " or ".join(excerpt(key.name) for key in keys[1:3])
    seen = (
        f"Column {excerpt(best.name)}{f' (like {others})' if others else ''} splits the rows into "
        f"groups such as {excerpt(best.example)}, which were read as one series"
    )
    advice = ("; ", Argument("group", best.name), " analyses each apart")
    return Note("several_groups", seen, *advice * can_split, ".")


class _Key(NamedTuple):
    """A column that may tell metrics apart, with the evidence from strongest to weakest."""

    is_named: bool
    untangles_clock: bool
    explained: float  # the largest share of a metric's variation that lies between its groups
    name: str
    example: str


def _plain_keys(rows: Rows, part: Part, roles: Roles) -> list[_Key]:
    """Return the best key, and those that split the rows in just the same way."""
    sample = _sample(part, len(rows))
    times = rows.columns[roles.clock.name][sample] if roles.clock else np.empty(0)
    clashes = int((times[1:] <= times[:-1]).sum())
    is_tangled = clashes >= max(_FEWEST_CLASHES, len(sample) // 4)
    metrics = set(roles.metrics)
    candidates = (
        name
        for name, values in rows.columns.items()
        if (name in roles.skipped and values.dtype == object)
        or (is_tangled and roles.skipped.get(name) not in ("time", "empty"))
        or (name in metrics and _is_numbered(name))
    )
    found: list[tuple[_Key, Indices]] = []
    ranks: dict[str, NDArray[np.float64]] = {}
    for name in itertools.islice(candidates, _MOST_COLUMNS):
        keys = rows.columns[name][sample]
        is_text = keys.dtype == object
        if is_blank(keys).any() or not (is_text or (keys == np.floor(keys)).all()):
            continue
        distinct, codes = _coded(keys)
        if not 2 <= len(distinct) <= len(keys) // _FEWEST_IN_A_GROUP:
            continue
        ranks = ranks or {n: _ranks(rows.columns[n][sample]) for n in roles.metrics[:_MOST_COLUMNS]}
        # Whole numbers may be a metric, such as a queue's length, that explains another.
        others = [
            r for n, r in ranks.items() if is_text or (_is_numbered(name) and not _is_numbered(n))
        ]
        words = clock_names.words(name)
        key = _Key(
            is_named=words == "imsi" or (is_text and re.fullmatch(_KEY_NAMES, words) is not None),
            untangles_clock=is_tangled and 100 * _clashes_within(times, codes) <= clashes,
            explained=max((_explained(r, codes) for r in others), default=0.0),
            name=name,
            example=label_of(distinct[0]),
        )
        if key.is_named or key.untangles_clock or key.explained >= 0.5:
            found.append((key, codes))
    found.sort(key=lambda pair: pair[0][:3], reverse=True)
    return [key for key, codes in found if np.array_equal(codes, found[0][1])]


def _is_numbered(name: str) -> bool:
    return re.fullmatch(_NUMBERED, clock_names.words(name)) is not None


def _sample(part: Part, length: int) -> Indices:
    every = range(*part.indices(length)) if isinstance(part, slice) else part
    if len(every) <= _WINDOWS * _WINDOW_ROWS:
        return np.asarray(every, np.intp)
    starts = np.linspace(0, len(every) - _WINDOW_ROWS, _WINDOWS).astype(np.intp)
    picks = (starts[:, None] + np.arange(_WINDOW_ROWS)).ravel()
    return picks + every.start if isinstance(every, range) else every[picks]


def _clashes_within(times: NDArray[np.float64], codes: Indices) -> int:
    order = np.argsort(codes, kind="stable")
    times, codes = times[order], codes[order]
    return int(((times[1:] <= times[:-1]) & (codes[1:] == codes[:-1])).sum())


def _ranks(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return centred ranks, so that neither a scale nor a long tail decides."""
    ordered = np.sort(values)
    ranks = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")
    centred: NDArray[np.float64] = ranks - ranks.mean()
    return centred


def _explained(ranks: NDArray[np.float64], codes: Indices) -> float:
    """Return the share of the variance between groups, less what chance would give."""
    total, sizes = float((ranks**2).sum()), np.bincount(codes)
    if total == 0 or len(codes) < 2 * _FEWEST_CLASHES:
        return 0.0
    within = total - float((np.bincount(codes, ranks) ** 2 / sizes).sum())
    return 1 - within / total * (len(codes) - 1) / (len(codes) - len(sizes))


def runs_text(lengths: Sequence[int], noun: str = "run") -> str:
    shortest = "" if min(lengths) == max(lengths) else f"{min(lengths)} to "
    return f"{counted(len(lengths), noun)} of {shortest}{counted(max(lengths), 'row')}"
