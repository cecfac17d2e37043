"""What a column's name says about it.

Times are known by a list of the names for an instant. No list could hold all the names for a
duration, and a duration that is taken for the clock hides just the metric that is running away.
The lists are sets of words, since regular expressions this long are slow to compile.
"""

from __future__ import annotations

import re
from typing import Literal, TypeAlias

Meaning: TypeAlias = Literal[
    "step",  # hardly ever anything else
    "counter",  # counts rows, if it comes first or rises evenly
    "step_like",  # such as price_index or dropped_frames
    "identifier",
    "stamp",  # never a metric
    "time",
    "instant",  # such as arrival_time
    "time_like",  # most often an instant, but may be a duration or a temperature
    "even_time",  # a solver's clock, but a job's time in the system to a scheduler
    "elapsed",  # as often a duration as an instant
    "timed",  # any name that speaks of time
    "duration",
    "run",
    "numbered_run",
]


def _set(names: str) -> frozenset[str]:
    return frozenset(name.replace("_", " ") for name in names.split())


_BRACKETED = r"\s*[(\[]([^()\[\]]{1,20})[)\]]"
_UNITS = _set(
    "fs ps ns us µs μs ms s sec secs second seconds min mins minute minutes h hr hrs hour hours "
    "day days week weeks month months year years"
)
_STEPS = _set("step timestep time_step nstep n_step mcstep mc_step mdstep md_step iter iteration")
_TICKS = _set("step iter iteration frame cycle sweep tick")
_PLURAL_TICKS = _set("steps timesteps nsteps mcsteps iters iterations frames cycles sweeps ticks")
_COUNTERS = _PLURAL_TICKS | _set(
    "time_steps n_steps mc_steps idx ts i j k n no nr seq unnamed_0 row draw sample obs "
    "observation block batch epoch gen generation episode round trial event customer patient "
    "job request packet entity"
)
_STEP_WORDS = _TICKS | _PLURAL_TICKS | _set("timestep nstep mcstep index idx id")
_TIMES = _set("time clock simtime sim_time sim_clock simulation_time simulated_time")
_EVENTS = _set(
    "arrival arrive entry departure exit start end event current model physical virtual md"
)
# Any name that is made of these alone, such as env_time, simulation_clock or time_now.
_CLOCKS = _set("time clock now")
_OF_CLOCKS = _CLOCKS | _set(
    "sim simulation simulated simulator env environment model current virtual global solution"
)
_TIME_LIKE = _set("t times zeit temps tiempo start day week month year hour")
_ELAPSED = _UNITS | _set("elapsed_time wall_time walltime wall_clock_time wallclock_time real_time")
_DURATIONS = ("wait", "delay", "latenc", "respon", "sojourn", "queue", "servi", "durat", "backlog")
_RUNS = _set("run rep replica replicate replication chain trial seed scenario")
_NUMBERS = ("no", "nr", "number")


def words(name: str) -> str:
    """Reduce a name to lower-case words, without its unit."""
    name = name[:200]
    if "(" in name or "[" in name:
        name = re.sub(_BRACKETED, "", name) or name  # brackets may hold the whole name
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def _without(words: str, *endings: str) -> str:
    ending = next((end for end in endings if words.endswith(end) and words != end), "")
    return words.removesuffix(ending).rstrip()


def meanings(words: str) -> set[Meaning]:
    """Return all that some `words` could mean."""
    if not words:
        return set()
    parts, counted, run = (
        words.split(),
        _without(words, *_NUMBERS),
        _without(words, "id", *_NUMBERS),
    )
    has_unit = len(parts) > 1 and parts[-1] in _UNITS
    timed = " ".join(parts[:-1]).removesuffix(" in") if has_unit else words
    event, _, noun = timed.rpartition(" ")
    is_numbered_run = run in ("run", "replication")
    tests: dict[Meaning, bool] = {
        "step": counted in _STEPS or words == "index",
        "counter": counted in _COUNTERS or counted.rpartition(" ")[2] in _TICKS,
        "step_like": not _STEP_WORDS.isdisjoint(parts),
        "identifier": parts[-1] == "id" or is_numbered_run,
        "stamp": timed.replace(" ", "").endswith(("timestamp", "datetime")) or timed == "date",
        "time": timed in _TIMES,
        "instant": (
            _OF_CLOCKS.issuperset(timed.split())
            and not _CLOCKS.isdisjoint(parts)
            and timed not in _TIMES
        )
        or (event in _EVENTS and noun in ("time", "date"))
        or (event == "time of" and noun in _EVENTS),
        "time_like": timed in _TIME_LIKE,
        "even_time": timed in ("flow time", "flowtime"),
        "elapsed": timed in _ELAPSED,
        "timed": "time" in words or "clock" in words,
        "duration": any(stem in words for stem in (*_DURATIONS, "in system")),
        "run": run in _RUNS,
        "numbered_run": is_numbered_run,
    }
    return {meaning for meaning, holds in tests.items() if holds}


def time_unit(name: str) -> str | None:
    """Return the unit in a name such as ``Time (ps)`` or ``time_ms``."""
    name = name[-200:]
    found = re.search(_BRACKETED, name) if "(" in name or "[" in name else None
    if found and found[0] != name:
        return found[1].strip()
    last = name.lower().translate(str.maketrans("_/,", "   ")).rpartition(" ")[2]
    return last if last in _UNITS else None


def step_unit(name: str) -> str | None:
    return "steps" if "step" in words(name) or words(name) == "ts" else None
