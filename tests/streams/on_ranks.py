"""Run by every rank. The argument is the expected number of ranks."""

import sys

import numpy as np
import pytest
from mpi4py import MPI

import steadyrun as sr

comm = MPI.COMM_WORLD
rank, size = comm.Get_rank(), comm.Get_size()
assert size == int(sys.argv[1])
last = rank == size - 1


def run_of(index, n):
    return np.random.default_rng(index).normal(5, size=n)


# Unequal lengths, an empty rank 0, and asking twice during a run.
runs = [run_of(index, 3001 * index if size > 1 else 3001) for index in range(size)]
monitor = sr.Monitor("x")
monitor.extend(runs[rank][:1000])
monitor.result(comm=comm)
monitor.extend(runs[rank][1000:])
for _ in range(2):
    assert monitor.result(comm=comm)["x"] == sr.analyze_replications(runs, rtol=0.05)
assert monitor.samples == len(runs[rank])
assert monitor.can_stop(comm=comm)

rng = np.random.default_rng(rank)
estimate = sr.run_until(lambda n: rng.normal(5, size=n), rtol=0.002, comm=comm)
assert estimate.converged
assert comm.allgather(estimate) == [estimate] * size
runs = [run_of(index, estimate.samples // size) for index in range(size)]
assert estimate == sr.analyze_replications(runs, rtol=0.002)

estimate = sr.run_until(lambda n: np.full(n, np.nan if last else 1), comm=comm)
assert estimate.status == "invalid_data"
estimate = sr.run_until(lambda n: rng.normal(size=n), max_samples=700, comm=comm)
assert (estimate.converged, estimate.samples) == (False, 700 * size)
budget = 2048 if last else None  # the other ranks stop with it
estimate = sr.run_until(lambda n: rng.normal(size=n), max_samples=budget, comm=comm)
assert (estimate.converged, estimate.samples) == (False, 2048 * size)

with pytest.raises(ZeroDivisionError, match=f"rank {size - 1}"):
    sr.run_until(lambda n: [1 / (not last)] * n, comm=comm)

if size > 1:
    monitor = sr.Monitor("x", atol=10)
    monitor.extend(run_of(rank, 5000) + (rank - 1) * np.linspace(0, 2, 5000))
    assert monitor.result(comm=comm)["x"].status == "not_steady"  # though their average is flat
    assert not monitor.can_stop(comm=comm)
    with pytest.raises(ValueError, match="names"):
        sr.Monitor("y" if last else "x").result(comm=comm)
    with pytest.raises(ValueError, match="same metrics and options"):
        sr.Monitor("x", rtol=0.1 + last).result(comm=comm)

comm.Barrier()
if rank == 0:
    print("passed")
