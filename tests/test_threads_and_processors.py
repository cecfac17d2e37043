"""Results are the same on any number of threads and any instruction set."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from instruction_sets import assert_same_on_every_instruction_set

import steadyrun as sr


@pytest.mark.parametrize("threads", [2, 3, 7])
def test_thread_count_changes_nothing(threads):
    x = np.random.default_rng(5).normal(size=1_200_037).cumsum() % 9
    table = x[:1_200_000].reshape(-1, 30)
    for call, data in [(sr.analyze, x), (sr.mser, x), (sr.analyze_many, table)]:
        assert call(data, threads=threads) == call(data, threads=1)
    x[[700_001, 1_000_000]] = np.nan
    assert sr.analyze(x, threads=threads).first_invalid == 700_001


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_instruction_set_changes_nothing(dtype):
    assert_same_on_every_instruction_set(f"""
table = np.random.default_rng(6).normal(size=(30_011, 19)).astype("{dtype}")
table[1:] += table[:-1] / 2
table[:500] += 3
for columns in (table, table[:, :11]):
    print([r.to_dict() for r in sr.analyze_many(columns).values()])
for x in (table.ravel(), table[:, 0], table[::-1, 0], table.ravel()[:777]):
    print(sr.analyze(x).to_dict(), [sr.mser(x, batch_size=m).to_dict() for m in (1, 2, 5, 7)])
    columns = dict(x=x, y=x[::-1] + 5, w=abs(x[::-1]))
    for weights in (None, "w"):
        for quantity in ("var(x) / mean(y)", "quantile(x, 0.9)"):
            print(sr.analyze_derived(quantity, columns, weights=weights).to_dict())
""")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_does_not_hang():
    code = """
import os, signal, numpy as np, steadyrun as sr
x = np.random.default_rng(7).normal(size=1_000_000)
before = sr.analyze(x, threads=2)
if os.fork() == 0:
    signal.alarm(60)
    os._exit(0 if sr.analyze(x, threads=2) == before else 1)
print(os.wait()[1])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=120) == "0\n"


@pytest.mark.parametrize("function", [sr.analyze, sr.mser])
def test_the_gil_is_released(function):
    # With switching off, the other thread gets its turn only if the call gives up the GIL.
    x = np.broadcast_to(np.float32(1), 20_000_000)
    function(x[:100])
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(function(x, threads=1) and ran for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()
