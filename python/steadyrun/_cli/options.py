"""The argument parser, and the flags that several commands share."""

from __future__ import annotations

import argparse
import dataclasses
import math
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from .. import __version__
from . import console
from .console import CommandError

if TYPE_CHECKING:
    from .._config import Config

Group: TypeAlias = "argparse._ArgumentGroup"


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=26, width=console.width())


class Parser(argparse.ArgumentParser):
    """Flags and files may come in any order, and a mistake gets one line with a suggestion."""

    def __init__(self, prog: str, usage: str, description: str, epilog: str) -> None:
        # No abbreviations: a script that used one would break when a flag is added.
        super().__init__(
            prog, usage, description, epilog, formatter_class=_Formatter, allow_abbrev=False
        )
        self.add_argument("--version", action="version", version=f"steadyrun {__version__}")

    def error(self, message: str) -> NoReturn:
        raise CommandError(f"{message.removeprefix('argument ')} (see '{self.prog} --help')")

    def _print_message(self, message: str, file: Any = None) -> None:
        console.write(message.rstrip("\n"))

    def parse(self, arguments: list[str]) -> argparse.Namespace:
        """Return the flags, and all else as `operands`."""
        end = arguments.index("--") if "--" in arguments else len(arguments)
        options, rest = self.parse_known_args(arguments[:end])
        for word in rest:
            if word.startswith("-") and word != "-":
                flag = word.partition("=")[0]
                self.error(f"unknown option {flag}{suggestion(flag, self._option_string_actions)}")
        options.operands = rest + arguments[end + 1 :]
        return options


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    from difflib import get_close_matches

    close = get_close_matches(word.lower(), list(known), n=1, cutoff=cutoff)
    return f"; did you mean {close[0]}?" if close else ""


def _number(kind: str, allowed: Callable[[float], bool], *, percent: bool = False) -> Any:
    def convert(text: str) -> float:
        try:
            value = float(text[:-1] + "e-2" if percent and text.endswith("%") else text)
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and allowed(value)):
            raise argparse.ArgumentTypeError(f"expected {kind}, got {text!r}")
        return value

    return convert


positive = _number("a positive number", lambda value: value > 0)
seconds = _number("a number of seconds", lambda value: value >= 0)
share = _number("a positive number such as 0.01, or 1%", lambda value: value > 0, percent=True)
probability = _number(
    "a number between 0 and 1 such as 0.95, or 95%", lambda value: 0 < value < 1, percent=True
)


def whole(least: int) -> Callable[[str], int]:
    """Return a converter for counts, which may be written like 1e6."""
    check = _number(f"a whole number from {least} up", lambda v: v >= least and v.is_integer())

    def convert(text: str) -> int:
        value = check(text)
        return int(text) if re.fullmatch(r"[0-9]+", text) else int(value)

    return convert


def rows_or_rule(text: str) -> int | str:
    try:
        return text if text in ("auto", "common") else whole(0)(text)
    except argparse.ArgumentTypeError:
        message = f"expected a number of rows, 'auto' or 'common', got {text!r}"
        raise argparse.ArgumentTypeError(message) from None


def _format_name(text: str) -> str:
    from ..formats._registry import named

    try:
        return named(text).name
    except ValueError as error:
        raise argparse.ArgumentTypeError(error) from None


def add_input(parser: Parser, *, whole_file: bool = True) -> Group:
    from ..formats import names

    group = parser.add_argument_group("input")
    group.add_argument(
        "-c",
        "--column",
        action="append",
        default=[],
        metavar="NAME",
        help="use this column: a name, a pattern with * or ?, or a position from 0; may be "
        "repeated (default: all but steps, times, text and bookkeeping)",
    )
    group.add_argument("--time", metavar="COLUMN", help="the column that gives each row's time")
    group.add_argument(
        "--time-weighted",
        action="store_true",
        help="each value holds until the next row's time, as a queue's length does",
    )
    if whole_file:
        _add_splits(group)
    group.add_argument(
        "--format",
        type=_format_name,
        metavar="NAME",
        help=f"{', '.join(names())} (default: recognised from the content)",
    )
    if whole_file:
        group.add_argument(
            "--block",
            type=int,
            metavar="K",
            help="read only this table of a log that has several; 0 is the first, -1 the last",
        )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251")
    group.add_argument(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, '.' or ','"
    )
    return group


def _add_splits(group: Group) -> None:
    group.add_argument(
        "--by", metavar="COLUMN", help="pool the runs stacked in a file; COLUMN tells them apart"
    )
    group.add_argument(
        "--group",
        metavar="COLUMN",
        help="analyse apart the metrics of a long table; COLUMN tells them apart",
    )


class _Tolerance(argparse.Action):
    """Keeps a number as the option's value, and NAME=NUMBER among the `tolerances`."""

    def __call__(self, parser: Any, options: Any, text: Any, flag: str | None = None) -> None:
        from .._series.request import Tolerance

        word, is_named, number = text.rpartition("=")
        try:
            value = self.const(number)
        except argparse.ArgumentTypeError as error:
            raise argparse.ArgumentError(self, str(error)) from None
        if is_named:
            options.tolerances += (Tolerance(self.dest, word.strip(), value),)
        else:
            setattr(options, self.dest, value)


def add_precision(parser: Parser, *, whole_file: bool = True) -> Group:
    group = parser.add_argument_group("analysis")
    group.add_argument(
        "--rtol",
        action=_Tolerance,
        const=share,
        metavar="R",
        help="the wanted half-width, as a share of the value; NAME=R holds for one result, and may "
        "be repeated",
    )
    group.add_argument(
        "--atol",
        action=_Tolerance,
        const=positive,
        metavar="A",
        help="the same in the data's unit; meeting either is enough",
    )
    parser.set_defaults(tolerances=())
    group.add_argument(
        "--confidence", type=probability, metavar="P", help="of the interval (default: 0.95)"
    )
    common = "; 'common' cuts all columns at the latest" if whole_file else ""
    add_warmup(group, f"drop exactly N rows (default: auto, which searches for the cut){common}")
    group.add_argument(
        "--nan-policy",
        choices=("propagate", "omit", "raise"),
        metavar="P",
        help="a NaN makes its column invalid (propagate, the default), is skipped (omit) or is "
        "an error (raise); empty cells are always skipped",
    )
    group.add_argument(
        "--config", metavar="FILE", help="read these options from a TOML file; flags override it"
    )
    return group


def add_warmup(group: Group, meaning: str) -> None:
    group.add_argument("--warmup", type=rows_or_rule, metavar="N", help=meaning)


def add_threads(group: Group) -> None:
    group.add_argument("--threads", type=whole(1), metavar="N", help="use at most N threads")


def add_output(parser: Parser, *, plot: str | None = None) -> Group:
    group = parser.add_argument_group("output")
    styles = group.add_mutually_exclusive_group()
    for style in ("json", "csv"):
        styles.add_argument(
            f"--{style}",
            dest="style",
            action="store_const",
            const=style,
            default="table",
            help=f"print {style.upper()}, with every field at full precision",
        )
    if plot:
        group.add_argument("--plot", metavar="IMAGE", help=f"draw {plot} (.png, .pdf, .svg)")
    group.add_argument("-q", "--quiet", action="store_true", help="print no notes and no progress")
    return group


def config_from(options: argparse.Namespace) -> Config:
    """Return the options of the --config file, with the flags laid over them."""
    from .._config import Config

    config = Config() if options.config is None else Config.from_toml(options.config)
    given = {
        name: None if (name, value) == ("warmup", "auto") else value
        for name in vars(config)
        if (value := getattr(options, name, None)) is not None
    }
    return dataclasses.replace(config, **given)  # type: ignore[arg-type]
