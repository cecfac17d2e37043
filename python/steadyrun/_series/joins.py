"""Which blocks of a file make up the run to analyse."""

from __future__ import annotations

from .._messages import Argument, Note
from ..formats import Block, Format
from ..formats._registry import blaming


def last_run(reader: Format, blocks: list[Block], *, is_growing: bool = False) -> range:
    """Return the format's default block, with the blocks before it that it carries on."""
    with blaming(type(reader), reader.source):
        run = _ending_at(reader, blocks, reader.default_block(blocks) % len(blocks))
        # A stage that only evaluates the final state writes one row. So has one that just began.
        while run.start > 0 and all(blocks[i].rows == 1 for i in run):
            if is_growing and blocks[run[-1]] is reader.block:
                break
            run = _ending_at(reader, blocks, run.start - 1)
    return run


def _ending_at(reader: Format, blocks: list[Block], last: int) -> range:
    first = last
    while first > 0 and _continues(reader, blocks[first - 1], blocks[first]):
        first -= 1
    return range(first, last + 1)


def _continues(reader: Format, before: Block, after: Block) -> bool:
    return before.names == after.names and reader.continues(before, after)


def join_notes(blocks: list[Block], run: range) -> list[Note]:
    notes = []
    if len(run) > 1 and "run" not in blocks[run[0]].roles.values():  # else they are chains
        sentence = f"Joined blocks {run[0]} to {run[-1]}, which continue one run."
        notes.append(Note("joined_blocks", sentence))
    if len(run) < len(blocks):
        line = blocks[run[0]].line
        used = f"block {run[0]}" + f" (from line {line})" * bool(line) if len(run) == 1 else "those"
        seen = (
            f"The file has {len(blocks)} blocks, counted from 0. Used only {used}, since the "
            "others differ in their columns, settings or steps; "
        )
        notes.append(Note("other_blocks", seen, Argument("block"), " chooses another."))
    return notes
