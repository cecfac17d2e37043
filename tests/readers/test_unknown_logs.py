"""The output of a program that no format knows is read rightly, or refused with the reason."""

import numpy as np
import pytest
from reader_fixtures import codes, read

import steadyrun as sr
from steadyrun._series.follow import Follower

BANNER = "Simulator\nreading the input\nbuilding the lattice\nall is ready\nstarting\n\n"
X = np.random.default_rng(0).normal(5, 1, (60, 3)).round(4)


def log(record):
    return BANNER + "".join(record.format(*x, i=10 * i) for i, x in enumerate(X))


MIXED = {
    "two headers": "Bond Angle\n{0} {1}\nKinetic Total\n{2} {0}\n",
    "names with spaces": "at {i}\nBond En. Angle En.\n{0} {1}\nKin. En. Tot. En.\n{2} {0}\n",
    "labels": "energy {0}\npressure {1}\n",
    "settings": "energy = {0}\npressure = {1}\n",
    "tags": "box0: {i} {0}\nbox1: {i} {1}\n",
    "units": "took {0} ms\ntook {1} s\n",
    "wrapped rows": "{i} {0} {1} {2}\n{0} {1} {2} {0}\n{1} {2}\n",
    "frames": "3\nframe {i}\nO {0} {1} {2}\nO {1} {2} {0}\nO {2} {0} {1}\n",
    "a tensor": "pressure tensor\n{0} {1} {2}\n{1} {2} {0}\n{2} {0} {1}\n",
    "vectors": "{i} ({0} {1} {2})\n",
    "joined to names": "64 bytes: seq={i} time={0} ms\n",
    "more in prose": "{i} {0}\nthe box is {0} by {1} by {2} and holds {i} atoms in all\n",
    "captions": "energies:\n{0}\n{1}\nvolumes:\n{2}\n{0}\n",
}


@pytest.mark.parametrize("kind", MIXED)
def test_lines_of_different_meaning_are_refused(kind):
    with pytest.raises(sr.ReadError, match=r"no known format.*(such as|like) '.*file of their own"):
        read(log(MIXED[kind]))


def test_so_are_a_stray_line_of_the_same_shape_and_a_listing_that_outweighs_the_table():
    with pytest.raises(sr.ReadError, match="different meaning"):
        read("version 2.1\n" + log("energy {0}\n"))
    with pytest.raises(sr.ReadError, match="no known format"):
        read(BANNER + "step a b\n" + rows() + "atom 1 is at 0.5 0.25 0.125\n" * 200)


def test_a_refused_table_can_be_had_with_a_note():
    text = log(MIXED["labels"])
    for table in (read(text, format="log"), read(text, block=0)):
        assert table["1"].tolist() == X[:, :2].ravel().tolist()
        assert "doubtful_table" in codes(table)


def rows(message="", every=1, clock=True):
    return "".join(
        f"{f'{10 * i} ' * clock}{a} {b}\n" + message.format(i=i) * (i % every == every - 1)
        for i, (a, b, _) in enumerate(X)
    )


@pytest.mark.parametrize(
    "text",
    [
        "step a b\n" + rows("saved frame {i}\n"),
        "step a b\n" + rows("step a b\n", 5),
        "step a b\n" + rows("rebuilding the lists\nsaved\n", 2),
        "step a b\n" + rows() + "Timing: 1 2\n" + "atom 1 is at 0.5 0.25 0.125\n" * 50,
        "atom 1 is at 0.5 0.25 0.125\n" * 40 + "\nstep a b\n" + rows(),
        "a b\n" + rows("checkpoint written\n", 7, clock=False),
        rows("saved frame {i}\n", 10),
        "".join(f"step {i} energy {a} volume {b}\n" for i, (a, b, _) in enumerate(X)),
        "".join(
            f"{i} {'accepted' if a > 5 else 'rejected'} {b}\n" for i, (a, b, _) in enumerate(X)
        ),
    ],
    ids=range(9),
)
def test_one_table_among_messages_is_read(text):
    table = read(BANNER + text)
    assert list(table.values())[-1].tolist() == X[:, 1].tolist()
    assert "doubtful_table" not in codes(table)


def test_a_watch_waits_for_the_table_and_refuses_a_log_that_has_none(write):
    settings = BANNER + "".join(f"{name} = 1.5\n" for name in ("cutoff", "skin", "mass"))
    assert Follower(write(settings)).poll().rows == 0
    assert Follower(write(settings + "step a b\n" + rows())).poll().rows == len(X)
    with pytest.raises(sr.ReadError, match="different meaning"):
        Follower(write(log(MIXED["labels"] * 20))).poll()


@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize("offset", [-9, 9])
def test_tables_of_one_width_under_different_headers_stay_apart(mark, offset):
    second = "".join(f"{a + offset} {c}\n" for a, _, c in X[:40])
    text = f"{mark}energy volume\n{rows(clock=False)}\n{mark}pressure density\n{second}"
    assert read(text)["energy"].tolist() == X[:, 0].tolist()
    assert read(text, block=1)["density"].tolist() == X[:40, 2].tolist()


def test_so_do_those_that_share_only_their_clock():
    second = "".join(f"{600 + 10 * i} {a} {c}\n" for i, (a, _, c) in enumerate(X[:40]))
    table = read(f"step a b\n{rows()}step c d\n{second}")
    assert (table.blocks, table["a"].tolist()) == (2, X[:, 0].tolist())


@pytest.mark.parametrize(
    ("header", "message", "every"),
    [
        ("a b", "checkpoint written", 40),
        ("a b", "# box flip", 40),
        ("# a b", "# restart here", 40),
        ("# a b", "# box flip", 20),
    ],
)
def test_a_message_as_wide_as_a_table_with_no_clock_is_no_header(header, message, every):
    assert read(f"{header}\n" + rows(f"{message}\n", every, clock=False)).rows == len(X)
