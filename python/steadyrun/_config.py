"""The options of an analysis, and the one place where keywords and mappings are laid over them."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Literal, TypeAlias, cast

from . import _arguments, _core

Method = Literal["auto", "mser5", "mser5y", "mser5y-lq"]
NanPolicy = Literal["propagate", "omit", "raise"]
Warmup = int | Literal["common"] | None
Tolerance: TypeAlias = "float | Mapping[Any, float | None] | None"
Period: TypeAlias = "float | Mapping[Any, float | None] | None"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Config:
    """Options for `analyze` and its relatives, checked once and frozen.

    Pass one as ``config=``. A keyword overrides it, and a mapping by metric does so for the metrics
    that it names. None counts as not given wherever None is the keyword's default, so clear an
    option with ``dataclasses.replace(config, rtol=None)``.

    Attributes:
        method: ``"auto"``, or a published method: ``"mser5"``, ``"mser5y"``, ``"mser5y-lq"``.
        confidence: The interval's nominal coverage, between 0 and 1.
        warmup: Drop exactly this many samples instead of searching for the cut. ``"common"`` cuts
            every metric of a table at the latest of their warm-ups.
        rtol: The wanted half-width, as a share of the mean's size.
        atol: The wanted half-width, in the data's unit. Meeting either tolerance is enough.
        nan_policy: A NaN gives ``invalid_data`` (``"propagate"``), is skipped (``"omit"``) or
            raises ValueError (``"raise"``). An infinity is never skipped.
        threads: The most threads to use; None leaves it to OpenMP. Results do not depend on it.

    >>> Config(confidence=0.9, rtol=0.05).method
    'auto'
    """

    method: Method = "auto"
    confidence: float = 0.95
    warmup: Warmup = None
    rtol: float | None = None
    atol: float | None = None
    nan_policy: NanPolicy = "propagate"
    threads: int | None = None

    def __post_init__(self) -> None:
        checked = {
            "method": _arguments.text("method", self.method),
            "confidence": _arguments.real("confidence", self.confidence),
            "warmup": _checked_warmup(self.warmup),
            "rtol": None if self.rtol is None else _arguments.real("rtol", self.rtol),
            "atol": None if self.atol is None else _arguments.real("atol", self.atol),
            "nan_policy": _arguments.text("nan_policy", self.nan_policy),
            "threads": _arguments.thread_limit(self.threads) or None,
        }
        self.__dict__.update(checked)
        _core.analysis.validate(_searching(self))

    @classmethod
    def from_toml(cls, path: str | os.PathLike[str]) -> Config:
        """Read the options from a TOML file: its top level, [steadyrun] or [tool.steadyrun]."""
        import tomllib

        try:
            with open(path, encoding="utf-8-sig") as file:
                document = tomllib.loads(file.read())
            tool = document.get("tool")
            holder = tool if isinstance(tool, dict) and "steadyrun" in tool else document
            options = holder.get("steadyrun", document)
            known = [field.name for field in dataclasses.fields(cls)]
            for name in options:
                if name not in known:
                    raise ValueError(f"unknown option {name!r}; the options are {', '.join(known)}")
            return cls(**options)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        """Return the options by name."""
        return dataclasses.asdict(self)


def _checked_warmup(warmup: object) -> Warmup:
    if not isinstance(warmup, str):
        return None if warmup is None else _arguments.integer("warmup", warmup)
    if warmup != "common":
        raise TypeError(f"warmup must be an integer, None or 'common', got {warmup!r}")
    return "common"


def _searching(config: Config) -> Config:
    """Return the options for the core, which cuts one metric at a time."""
    return dataclasses.replace(config, warmup=None) if config.warmup == "common" else config


def fixed_warmup(config: Config) -> int:
    """Return how many samples are dropped unread."""
    return config.warmup if isinstance(config.warmup, int) else 0


class _DefaultText(str):
    """Shows as its value in a signature, yet can be told from the same value passed by a caller."""


class _DefaultNumber(float):
    """The same for a number."""


DEFAULT_METHOD = cast(Method, _DefaultText(Config.method))
DEFAULT_CONFIDENCE: float = _DefaultNumber(Config.confidence)
DEFAULT_NAN_POLICY = cast(NanPolicy, _DefaultText(Config.nan_policy))
DEFAULT_RTOL: float = _DefaultNumber(0.05)  # of a stream, which needs some rule to stop by
_DEFAULTS = Config()
# Checking the options takes a third as long as analysing a short series.
_remembered: Callable[..., Config] = functools.lru_cache(maxsize=32, typed=True)(Config)


def resolve(config: Config | None, **options: Any) -> Config:
    """Return `config` with the caller's options laid over it, for the analysis of one metric."""
    return resolve_for_table(config, **options)[0]


def resolve_for_table(config: Config | None, **options: Any) -> tuple[Config, bool]:
    """Do the same, and also tell whether the metrics are to share their warm-up."""
    if config is None:
        config = _DEFAULTS
    elif not isinstance(config, Config):
        raise TypeError(f"config must be a steadyrun.Config, got {config!r}")
    given = {name: value for name, value in options.items() if _is_given(value)}
    if given:
        make = _remembered if all(type(x) in (str, int, float) for x in given.values()) else Config
        config = make(**(vars(config) | given))
    return _searching(config), config.warmup == "common"


def _is_given(value: object) -> bool:
    return value is not None and not isinstance(value, (_DefaultText, _DefaultNumber))


def resolve_tolerances(
    config: Config,
    names: Sequence[str],
    rtol: Tolerance,
    atol: Tolerance,
    inputs: Collection[str] = (),
    weights: Collection[str] = (),
) -> list[tuple[str, float | None, float | None]]:
    """Return each metric of a stream with the rtol and the atol that hold for it.

    The `inputs` of expressions get no default, and `weights` only what a mapping gives them.
    """
    # A stream's rtol has a default of its own, so there None is a choice.
    relative = dict.fromkeys(names) if rtol is None else _by_metric("rtol", rtol, names)
    absolute = _by_metric("atol", atol, names)
    metrics = []
    for name in names:
        if name in weights:
            own = (t.get(name) if isinstance(t, Mapping) else None for t in (rtol, atol))
            metrics.append((name, next(own), next(own)))
            continue
        own_atol = absolute.get(name, config.atol)
        is_unset = config.rtol is None and own_atol is None and name not in inputs
        own_rtol = relative.get(name, DEFAULT_RTOL if is_unset else config.rtol)
        metrics.append((name, own_rtol, own_atol))
    return metrics


def _by_metric(option: str, given: Tolerance, names: Sequence[str]) -> dict[str, float | None]:
    """Return what a keyword says of each metric, without those on which it is silent."""
    if not isinstance(given, Mapping):
        return dict.fromkeys(names, _arguments.real(option, given)) if _is_given(given) else {}
    _arguments.among_metrics(option, given, names)
    return {
        name: None if value is None else _arguments.real(f"{option}[{name!r}]", value)
        for name, value in given.items()
    }
