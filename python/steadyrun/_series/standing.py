"""Where a watch stands, over all the series of all its files."""

from __future__ import annotations

import math

from .._messages import Argument, listing, refusal
from .._monitor import Monitor, Report, report_of
from .._results import FileEstimate, in_file
from .stage import Stage
from .watched import Watched


class _Pool:
    """One series, with its runs in one file or in several."""

    def __init__(self, members: list[Watched]) -> None:
        self.members = members
        self._latest: tuple[list[int], Report] | None = None

    @property
    def source(self) -> str:
        return ", ".join(watched.path for watched in self.members)

    @property
    def samples(self) -> int:
        return sum(monitor.samples for monitor in self._monitors())

    def _monitors(self) -> list[Monitor]:
        return [monitor for watched in self.members for monitor in watched.monitors.values()]

    def verdict(self) -> tuple[bool, bool]:
        """Tell whether it is done, and whether it has converged."""
        first, *others = self._monitors()
        judge = self.report() if others else first  # one monitor can tell without estimating
        return (True, judge.converged) if judge.done else (False, False)

    def report(self) -> Report:
        lengths = [monitor.samples for monitor in self._monitors()]
        if self._latest is None or self._latest[0] != lengths:
            self._latest = lengths, report_of(self._monitors())
        return self._latest[1]

    def results(self) -> list[FileEstimate]:
        """Return the last word, in which a metric that holds the run up has not converged."""
        results, final = [], report_of(self._monitors(), final=True)
        clocks = {watched.clock for watched in self.members}
        clock = clocks.pop() if len(clocks) == 1 else None
        for name, shown in self.members[0].names.items():
            estimate = final.estimates[name]
            cuts = [cut for watched in self.members for cut in watched.readings_at(estimate.warmup)]
            results.append(
                in_file(
                    estimate,
                    file=self.source,
                    column=shown,
                    runs=len(self._monitors()),
                    missing=sum(watched.missing(name) for watched in self.members),
                    kept_from=max(cuts) if cuts and not math.isnan(estimate.mean) else math.nan,
                    clock=clock,
                )
            )
        return results


class Standing:
    """Files that are replications, or one alone. It has converged once all their series have."""

    def __init__(self, stages: list[Stage]) -> None:
        self.stages = stages
        self._known: dict[tuple[Watched, ...], _Pool] = {}

    def _pools(self) -> list[_Pool]:
        alike: dict[frozenset[str], list[Watched]] = {}
        for stage in self.stages:
            for watched in stage.watched.values():
                alike.setdefault(frozenset(watched.names), []).append(watched)
        # A pool is kept for as long as its members, since it remembers its report.
        keys = map(tuple, alike.values())
        self._known = {key: self._known.get(key) or _Pool(list(key)) for key in keys}
        return list(self._known.values())

    def _lack(self) -> str | None:
        if lack := next(filter(None, (stage.lack for stage in self.stages)), None):
            return lack
        for pool in self._pools():
            paths = {watched.path for watched in pool.members}
            if others := [stage.path for stage in self.stages if stage.path not in paths]:
                names = listing(pool.members[0].names)
                seen = f"{pool.source} has {names} to watch, but {listing(others)} does not"
                if all(stage.is_settled for stage in self.stages):
                    raise refusal(f"{seen}; name what they share with ", Argument("columns"))
                return f"{seen}."
        return None

    @property
    def has_failed(self) -> bool:
        """Whether a series has ended without converging."""
        return any(pool.verdict() == (True, False) for pool in self._pools())

    @property
    def converged(self) -> bool:
        return self._lack() is None and all(pool.verdict()[1] for pool in self._pools())

    @property
    def reason(self) -> str:
        # One that has failed comes first, and one that has converged last.
        pools = sorted(self._pools(), key=lambda pool: (pool.verdict()[1], not pool.verdict()[0]))
        if (not pools or pools[0].verdict()[1]) and (lack := self._lack()):
            return lack
        return pools[0].report().reason

    def reservations(self) -> list[str]:
        """Return what the monitors of a run that has converged say of metrics that never moved."""
        reasons = (pool.report().reason for pool in self._pools())
        return [reason for reason in reasons if "never moved" in reason]

    @property
    def rows(self) -> int:
        return sum(pool.samples for pool in self._pools())

    @property
    def left_out(self) -> int:
        return sum(watched.left_out for pool in self._pools() for watched in pool.members)

    def forecast(self) -> int | None:
        """Return how many rows it will take in all, if that can be told."""
        open_ones = [pool for pool in self._pools() if not pool.verdict()[1]]
        due = [pool.report().required_samples or 0 for pool in open_ones]
        if not all(due):
            return None
        return self.rows + sum(due) - sum(pool.samples for pool in open_ones)

    def results(self) -> list[FileEstimate]:
        results = [result for pool in self._pools() for result in pool.results()]
        return sorted(results, key=lambda result: self.stages[0].order.get(result.column, 0))
