"""Dask arrays on a cluster of two worker processes, which listen on loopback alone."""

import dataclasses
import os

import needs
import numpy as np
import pytest

import steadyrun as sr

da = needs.module("dask.array")
distributed = needs.module("distributed")

BLOCKS, BLOCK_LENGTH = 8, 250_007


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Without a dashboard, the scheduler would still serve HTTP on every interface.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        distributed.Client(cluster) as connected,
    ):
        servers = [
            cluster.scheduler.http_server.address,
            *connected.run(lambda dask_worker: dask_worker.http_server.address).values(),
        ]
        assert servers == ["127.0.0.1"] * 3
        yield connected


def samples(folder, *, gaps, fatal=None):
    """Return an array in Dask and in memory. Making a block leaves a file with its process's id.

    The first worker to make the block `fatal` dies.
    """

    def block(i):
        x = np.random.default_rng(i).normal(size=BLOCK_LENGTH) + 5.0 * (i == 0)
        return np.where(x > 2.5, np.nan, x) if gaps else x

    def noted(block_id):
        (i,) = block_id
        (folder / f"{i}.{os.getpid()}").touch()
        if i == fatal and not (folder / "died").exists():
            (folder / "died").touch()
            os._exit(1)
        return block(i)

    lazy = da.map_blocks(noted, chunks=((BLOCK_LENGTH,) * BLOCKS,), meta=np.empty(0))
    return lazy, np.concatenate([block(i) for i in range(BLOCKS)])


def makers(folder, block="*"):
    return {int(path.suffix[1:]) for path in folder.glob(f"{block}.*")}


def bits(result):
    return repr(dataclasses.astuple(result))


@pytest.mark.parametrize("gaps", [False, True])
def test_only_summaries_leave_the_workers(client, tmp_path, gaps):
    lazy, x = samples(tmp_path, gaps=gaps)
    with distributed.get_task_stream(client) as stream:
        found = sr.diagnose(lazy, nan_policy="omit")
    assert bits(found) == bits(sr.diagnose(x, nan_policy="omit"))
    assert makers(tmp_path) == set(client.run(os.getpid).values())

    def bytes_sent(dask_worker):
        return sum(sent["total"] for sent in dask_worker.transfer_outgoing_log)

    # No block was a result of its own, which the scheduler could have moved.
    assert 0 < max(task["nbytes"] for task in stream.data) < x.nbytes / BLOCKS / 10
    assert sum(client.run(bytes_sent).values()) < x.nbytes / BLOCKS / 2


def test_tables_replications_and_monitors(client):
    x = np.random.default_rng(0).normal(size=(3, 20_011))
    lazy = da.from_array(x, (2, 7001))
    assert bits(sr.analyze_replications(lazy, axis=1)) == bits(sr.analyze_replications(x, axis=1))
    found, wanted = (sr.analyze_many(t.T, warmup="common").values() for t in (lazy, x))
    assert list(map(bits, found)) == list(map(bits, wanted))
    monitor = sr.Monitor("x", rtol=None)
    monitor.extend(lazy[0])
    assert bits(monitor.result()["x"]) == bits(sr.analyze(x[0]))


def test_a_worker_dies_midway_and_is_restarted(client, tmp_path):
    lazy, x = samples(tmp_path, gaps=True, fatal=BLOCKS // 2)
    before = set(client.run(os.getpid).values())
    found = sr.analyze(lazy, nan_policy="omit")
    assert bits(found) == bits(sr.analyze(x, nan_policy="omit"))
    client.wait_for_workers(2, timeout=60)
    (lost,) = before - set(client.run(os.getpid).values())
    assert makers(tmp_path, BLOCKS // 2) > {lost}
