"""What a column's name says about it.

Times are known by a list of the names for an instant. No list could hold all the names for a
duration, and a duration that is taken for the clock hides just the metric that is running away.
"""

from __future__ import annotations

import re

_UNIT = r"\s*[(\[]([^()\[\]]{1,20})[)\]]"
_TIME_UNITS = r"[fpnuµμm]?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|weeks?|months?|years?"
_IN_UNIT = rf"( (in )?({_TIME_UNITS}))?"
_NUMBER = r"( ?(nr|no|number))?"

STEP = rf"(time ?|n|mc ?|md ?)?step{_NUMBER}|iter(ation)?|index"
NUMBERED_RUN = r"(run|replication)( ?(id|no|nr|number))?"
IDENTIFIER = rf"(.* )?id|{NUMBERED_RUN}"
COUNTER = (
    rf"(.* )?(step|iter|iteration|frame|cycle|sweep|tick){_NUMBER}"
    r"|(time ?|n|mc ?)?steps|iters|iterations|frames|cycles|sweeps|ticks"
    r"|idx|ts|[ijkn]|no|nr|seq|unnamed 0"
    r"|(row|draw|sample|obs|observation|block|batch|epoch|gen|generation|episode|round|trial"
    rf"|event|customer|patient|job|request|packet|entity){_NUMBER}"
)
STEP_LIKE = (
    r"(.* )?((time|n|mc)?steps?|iter(ation)?s?|index|idx|id|frames?|cycles?|sweeps?|ticks?)( .*)?"
)
STAMP = rf"(.* )?(time ?stamp|date ?time){_IN_UNIT}|date"
TIME = rf"((sim|simulation|simulated) ?)?(time|clock){_IN_UNIT}"
INSTANT = (
    r"((arrival|arrive|entry|departure|exit|start|end|event|current|model|physical|virtual|md)"
    rf" (time|date)|time of (arrival|departure|event)|now){_IN_UNIT}"
)
#: Most often an instant, but a duration or a temperature may go by these too.
TIME_LIKE = rf"(t|times|zeit|temps|tiempo|start){_IN_UNIT}|day|week|month|year|hour"
#: As often a duration as an instant.
ELAPSED = rf"(elapsed|wall|wall ?clock|real) ?time{_IN_UNIT}|{_TIME_UNITS}"
DURATION = r".*(wait|delay|latenc|respon|sojourn|queue|servi|duration|backlog|in system).*"
RUN = r"(run|rep|replica|replicate|replication|chain|trial|seed|scenario)( ?(id|no|nr|number))?"


def words(name: str) -> str:
    """Reduce a name to lower-case words, without its unit."""
    bare = re.sub(_UNIT, "", name[:200]) or name[:200]  # brackets may hold the whole name
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).lower()))


def time_unit(name: str) -> str | None:
    """Return the unit in a name such as ``Time (ps)`` or ``time_ms``."""
    name = name[-200:]
    if (found := re.search(_UNIT, name)) and found[0] != name:
        return found[1].strip()
    found = re.search(rf"(?:^|[\s_/,])({_TIME_UNITS})$", name.lower())
    return found[1] if found else None


def step_unit(name: str) -> str | None:
    return "steps" if re.search(r"step|^ts$", words(name)) else None
