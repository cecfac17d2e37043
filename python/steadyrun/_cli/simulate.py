"""``steadyrun simulate``: write a test process."""

from __future__ import annotations

from .. import processes
from .._show.tables import Column, text_table
from . import console
from . import options as flags
from .console import CommandError, Exit

_CHUNK = 1 << 16

_DESCRIPTION = """\
Write a run of a test process to standard output: a comment with its name, then
one sample a line, at full precision."""

_EXAMPLES = """\
examples:
  steadyrun simulate mm1 -n 100000 | steadyrun -
  steadyrun simulate ar1 -n 1e6 --seed 7 > ar1.txt"""


def _catalogue() -> str:
    known = [processes.get(name) for name in processes.names()]
    means = ["none" if process.mean is None else f"{process.mean:.6g}" for process in known]
    return text_table(
        [
            Column("process", processes.names()),
            Column("true mean", means, numeric=True),
            Column("what it is", [process.description for process in known]),
        ]
    )


def parser() -> flags.Parser:
    usage = "steadyrun simulate PROCESS [-n N] [--seed S]"
    epilog = f"{_catalogue()}\n\n{_EXAMPLES}"
    parser = flags.Parser("steadyrun simulate", usage, _DESCRIPTION, epilog)
    parser.add_argument(
        "-n",
        "--samples",
        type=flags.whole(1),
        default=10_000,
        metavar="N",
        help="how many samples (default: 10000)",
    )
    parser.add_argument(
        "--seed",
        type=flags.whole(0),
        default=0,
        metavar="S",
        help="different seeds give independent runs (default: 0)",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="print no progress")
    return parser


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    choices = f"the processes are {', '.join(processes.names())}"
    if len(options.operands) != 1:
        raise CommandError(f"name one PROCESS; {choices}")
    (name,) = options.operands
    if name not in processes.names():
        hint = flags.suggestion(name, processes.names(), cutoff=0.6) or f"; {choices}"
        raise CommandError(f"unknown process '{name}'{hint}")
    samples = processes.get(name)(options.samples, seed=options.seed)
    console.write(f"# {name}")
    # A bar would be torn up by samples on the same screen, or by the next command's own bar.
    with console.progress(name, " samples", quiet=options.quiet or not console.to_file()) as bar:
        for start in range(0, len(samples), _CHUNK):
            bar(start, len(samples))
            console.write("\n".join(map(repr, samples[start : start + _CHUNK].tolist())))
    return Exit.OK
