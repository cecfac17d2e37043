"""Collective steps on an mpi4py communicator, with one outcome for all ranks.

Summaries are merged in rank order up a binomial tree, rank 0 computes the result once, and a
broadcast shares it. A failure travels the same way in place of a summary, so no rank is left
waiting. cpp/mpi/collective.hpp is the same for C++.
"""

from __future__ import annotations

import contextlib
import dataclasses
import operator
import pickle
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

Summary = TypeVar("Summary")
Result = TypeVar("Result")

# By name, what must be equal on all the ranks that give it. Values are compared by their repr.
Arguments = Mapping[str, object]


@dataclasses.dataclass(frozen=True)
class _Failure:
    kind: type[BaseException]
    message: str


@dataclasses.dataclass(frozen=True)
class _Share:
    arguments: dict[str, tuple[str, int]]  # each value's text, and the first rank that gave it
    summary: Any


def check_comm(comm: Any) -> None:
    """Raise unless `comm` can carry a collective call. This alone is a local error."""
    mpi = sys.modules.get("mpi4py.MPI")  # whoever holds a communicator has imported it
    if mpi is None or not isinstance(comm, mpi.Comm):
        raise TypeError(f"comm must be an mpi4py communicator, got {comm!r:.60}")
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise RuntimeError("comm cannot be used before MPI is initialised or after it is finalised")
    if comm == mpi.COMM_NULL or comm.Is_inter():
        found = "MPI.COMM_NULL" if comm == mpi.COMM_NULL else "an intercommunicator"
        raise ValueError(f"comm must be an intracommunicator, got {found}")


def call_of(function: str, options: Mapping[str, object]) -> dict[str, object]:
    """Return the arguments of a call. The ranks may differ in threads, which change no result."""
    return {"the function": function} | {k: v for k, v in options.items() if k != "threads"}


def reduce_and_share(
    comm: Any,
    prepare: Callable[[], tuple[Arguments, Summary]],
    merge: Callable[[Summary, Summary], Summary],
    finish: Callable[[Summary], Result],
) -> Result:
    """Return `finish` of all the ranks' merged summaries, or raise the same error on every rank.

    Whatever can fail on one rank alone, argument checks included, belongs in `prepare`. `merge`
    gets the lower ranks' summary first. Summaries and the result must be picklable.
    """
    check_comm(comm)
    from mpi4py.util import pkl5  # has no limit of 2 GiB a message

    rank, size = comm.Get_rank(), comm.Get_size()
    causes: list[BaseException] = []

    def attempt(prefix: str, work: Callable[..., Any], *inputs: Any) -> Any:
        for value in inputs:
            if isinstance(value, _Failure):
                return value
        try:
            return work(*inputs)
        except BaseException as error:  # an interrupt too: the other ranks are waiting
            causes.append(error)
            return _failure_of(error, prefix)

    def own_share() -> _Share:
        arguments, summary = prepare()
        return _Share({name: (repr(value), rank) for name, value in arguments.items()}, summary)

    def joined(low: _Share, high: _Share) -> _Share:
        return _Share(_agreed(low.arguments, high.arguments), merge(low.summary, high.summary))

    def packed(value: object) -> bytes:
        try:
            return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        except Exception as error:
            return pickle.dumps(_failure_of(error, f"rank {rank}: "))

    held = attempt(f"rank {rank}: ", own_share)
    # A duplicate, so that the caller's pending receives cannot take these messages.
    private = pkl5.Intracomm(comm.Dup())
    try:
        step = 1
        while step < size and not rank & step:
            if rank + step < size:
                other = attempt("", pickle.loads, private.recv(source=rank + step))
                held = attempt("", joined, held, other)
            step *= 2
        if rank == 0:
            held = attempt("", lambda share: finish(share.summary), held)
        else:
            private.send(packed(held), dest=rank - step)
        outcome = pickle.loads(private.bcast(packed(held) if rank == 0 else None))
    finally:
        private.Free()
    if isinstance(outcome, _Failure):
        raise outcome.kind(outcome.message) from (causes[0] if causes else None)
    return cast(Result, outcome)


def gather_and_share(
    comm: Any,
    prepare: Callable[[], tuple[Arguments, Summary]],
    finish: Callable[[list[Summary]], Result],
) -> Result:
    """`reduce_and_share` for summaries that do not merge: `finish` gets them all, by rank."""

    def listed() -> tuple[Arguments, list[Summary]]:
        arguments, summary = prepare()
        return arguments, [summary]

    return reduce_and_share(comm, listed, operator.add, finish)


def _agreed(
    low: dict[str, tuple[str, int]], high: dict[str, tuple[str, int]]
) -> dict[str, tuple[str, int]]:
    for name, (text, rank) in low.items():
        other_text, other_rank = high.get(name, (text, rank))
        if other_text != text:
            raise ValueError(
                f"{name} must be the same on all ranks, got {text:.200} on rank {rank} and "
                f"{other_text:.200} on rank {other_rank}"
            )
    return high | low


def _failure_of(error: BaseException, prefix: str) -> _Failure:
    """Describe `error` by its nearest built-in class, which every rank can raise."""
    kind: type[BaseException] = RuntimeError
    for base in type(error).__mro__:
        if base.__module__ == "builtins" and base not in (Exception, BaseException, object):
            with contextlib.suppress(TypeError):  # some need more than a message
                kind = type(base(""))
                break
    name = "" if kind is type(error) else f"{type(error).__name__}: "
    return _Failure(kind, f"{prefix}{name}{error}")
