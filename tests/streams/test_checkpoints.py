import copy
import os
import pickle
import signal
import struct
import subprocess
import sys
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pytest

import steadyrun as sr

# These files were written when their version was new. Never write them again: add a folder instead.
VERSION_1 = Path(__file__).with_name("version1")
VERSION_2 = Path(__file__).with_name("version2")
SAVED_AT = 2051
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and permissions")


def rows(n):
    """Exact in any arithmetic. The second column is so small that its blocks need an exponent."""
    values = np.array([zlib.crc32(b"%d" % (t**3)) % 1024 for t in range(n)], dtype=float)
    return np.c_[values + 4096, np.ldexp(values % 7, -900)]


def new_monitor():
    tolerances = {"rtol": {"energy": 1e-3}, "atol": {"Δp": 0.25}}
    return sr.Monitor(["energy", "Δp"], confidence=0.9, max_samples=10**6, **tolerances)


def saved(tmp_path, n=SAVED_AT):
    monitor = new_monitor()
    monitor.extend(rows(n))
    monitor.save(tmp_path / "run.ckpt")
    return tmp_path / "run.ckpt"


@pytest.mark.parametrize("stop", [0, 1, 127, 128, 2047, 5000])
def test_a_resumed_run_ends_like_one_that_never_stopped(stop, tmp_path):
    table, unbroken = rows(30_000), new_monitor()
    answers = [unbroken.add(row) for row in table.tolist()]
    assert set(answers) == {False, True}
    loaded = sr.Monitor.load(saved(tmp_path, stop))
    for resumed in (copy.copy(loaded), pickle.loads(pickle.dumps(loaded, 0)), loaded):
        assert [resumed.add(row) for row in table[stop:].tolist()] == answers[stop:]
        assert resumed.result() == unbroken.result()
        assert pickle.dumps(resumed) == pickle.dumps(unbroken)


class Labelled(sr.Monitor):
    def __init__(self, label):
        super().__init__("x")
        self.label = label


def test_a_subclass_keeps_its_attributes():
    twin = copy.deepcopy(Labelled("first"))
    assert (type(twin), twin.label, twin.names) == (Labelled, "first", ("x",))


def test_version_1_opens_and_resumes():
    table, unbroken = rows(9000), new_monitor()
    unbroken.extend(table)
    pickled = pickle.loads((VERSION_1 / "monitor.pickle").read_bytes())
    for monitor in (sr.Monitor.load(VERSION_1 / "monitor.ckpt"), pickled):
        assert (monitor.names, monitor.samples) == (("energy", "Δp"), SAVED_AT)
        monitor.extend(table[SAVED_AT:])
        assert monitor.result() == unbroken.result()
    for name, window in [("whole_run", None), ("window", 100)]:
        detector = sr.EfficientMSER.load(VERSION_1 / f"{name}.ckpt")
        detector.extend(table[253:, 0])
        fresh = sr.EfficientMSER(window=window, threshold=500)
        fresh.extend(table[:, 0])
        assert detector.result() == fresh.result()


def frozen_rows(n):
    """The first column freezes at row 100, and the second never moves."""
    return np.c_[rows(101)[np.minimum(np.arange(n), 100), 0], np.zeros(n)]


def frozen_monitor(n):
    monitor = sr.Monitor(["energy", "tally"], must_vary=["tally"])
    monitor.extend(frozen_rows(n))
    return monitor


def test_version_2_opens_and_resumes():
    pickled = pickle.loads((VERSION_2 / "monitor.pickle").read_bytes())
    for monitor in (sr.Monitor.load(VERSION_2 / "monitor.ckpt"), pickled):
        monitor.extend(frozen_rows(300_000)[65_536:])
        result = monitor.result()
        assert result == frozen_monitor(300_000).result()
        assert "stuck since sample 100" in result["energy"].reason
        assert "must_vary" in result["tally"].reason


def test_version_2_adds_what_is_documented(tmp_path):
    frozen_monitor(65_536).save(tmp_path / "run.ckpt")
    content = (tmp_path / "run.ckpt").read_bytes()
    assert struct.unpack_from("<Q", content, 8) == (2,)
    layout = "<QQ" + 32 * "dddq" + "QQQ"
    fields = struct.unpack(layout, content[-struct.calcsize(layout) :])
    assert (fields[:2], fields[-3:-1]) == ((0, 4), (1, 0))
    assert fields[2:-3:4] == tuple(frozen_rows(128)[::4, 0])


@pytest.mark.parametrize("step", [1000, 4097, 70_000])
def test_the_start_of_a_frozen_run_is_kept_however_it_arrives(step):
    table = frozen_rows(140_000)
    table[9000:, 1] = table[:-9000, 0]
    monitor, whole = sr.Monitor(["a", "b"]), sr.Monitor(["a", "b"])
    for start in range(0, len(table), step):
        monitor.extend(table[start : start + step])
    whole.extend(table)
    assert pickle.dumps(monitor) == pickle.dumps(whole)


def test_the_format_is_as_documented(tmp_path):
    content, table = saved(tmp_path).read_bytes(), rows(SAVED_AT)
    position = 0

    def take(layout):
        nonlocal position
        position += struct.calcsize("<" + layout)
        return struct.unpack(
            "<" + layout, content[position - struct.calcsize("<" + layout) : position]
        )

    assert take("8sQQQ") == (b"\x89STEADY\n", 1, 1, len(content))
    assert take("dQQQQQ") == (0.9, 2**64 - 1, 0, 0, 10**6, 2)
    assert take("Q6sdd") == (6, b"energy", 1e-3, -1)
    assert take("Q3sdd") == (3, "Δp".encode(), -1, 0.25)
    assert take("QQ") == (SAVED_AT, 0)
    for column, unit in zip(table.T, (0, -900), strict=True):
        assert take("QQ") == (SAVED_AT, 0)
        for block in np.split(np.ldexp(column, -unit), [*range(4, SAVED_AT, 4), SAVED_AT - 1]):
            anchor, offset, squares, exponent = take("dddq")
            assert np.ldexp(anchor, -unit) == block[0]
            assert block[0] + np.ldexp(offset, exponent - unit) == block.mean()
            assert np.ldexp(squares, 2 * (exponent - unit)) == block.var() * len(block)
    assert take("Q") == (zlib.crc32(content[:-8]),)
    assert position == len(content)


def test_every_cut_and_every_altered_byte_is_refused(tmp_path):
    path = saved(tmp_path, 3)
    whole = path.read_bytes()
    for i in range(len(whole)):
        path.write_bytes(whole[:i])
        with pytest.raises(ValueError, match=r"run\.ckpt: .*cut short"):
            sr.Monitor.load(path)
        path.write_bytes(whole[:i] + bytes([whole[i] ^ (1 << i % 8)]) + whole[i + 1 :])
        with pytest.raises(ValueError, match=r"damaged|not a steadyrun checkpoint"):
            sr.Monitor.load(path)


def test_other_files_are_named_for_what_they_are(tmp_path):
    path = saved(tmp_path, 3)
    whole = path.read_bytes()
    with pytest.raises(ValueError, match="holds a Monitor, not an EfficientMSER"):
        sr.EfficientMSER.load(path)
    path.write_bytes(whole[:8] + b"\4" + whole[9:])
    with pytest.raises(ValueError, match=r"version 4.*newer"):
        sr.Monitor.load(path)
    body = whole[:-8].replace(b"energy", b"\xffnergy")
    path.write_bytes(body + struct.pack("<Q", zlib.crc32(body)))
    with pytest.raises(ValueError, match="UTF-8"):
        sr.Monitor.load(path)


@pytest.mark.parametrize("start", [0, 1000])
def test_a_large_wrong_file_is_refused_unread(start, tmp_path):
    path = saved(tmp_path)
    os.truncate(path, start)
    os.truncate(path, 64 * 2**20)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="checkpoint"):
            sr.Monitor.load(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@posix_only
def test_a_kill_in_the_middle_of_a_save_leaves_the_previous_file(tmp_path):
    path = saved(tmp_path)
    before = path.read_bytes()
    # The system kills the process at the moment when a file passes 10,000 bytes.
    script = """if True:
        import resource, signal, sys, steadyrun as sr
        monitor = sr.Monitor.load(sys.argv[1])
        monitor.add([1, 2])
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
        monitor.save(sys.argv[1])
    """
    done = subprocess.run([sys.executable, "-B", "-c", script, path], check=False)
    assert done.returncode == -signal.SIGXFSZ
    assert sorted(file.stat().st_size for file in tmp_path.iterdir()) == [10_000, len(before)]
    assert path.read_bytes() == before


def test_a_failed_save_leaves_nothing_behind(tmp_path, monkeypatch):
    path = saved(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"absent.{1,2}run\.ckpt"):
        new_monitor().save(tmp_path / "absent" / "run.ckpt")
    with pytest.raises(IsADirectoryError):
        new_monitor().save(tmp_path)

    def full_disk(descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        new_monitor().save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert sr.Monitor.load(path).samples == SAVED_AT


@posix_only
def test_saving_keeps_links_and_permissions(tmp_path):
    path, link = saved(tmp_path), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    new_monitor().save(link)
    assert link.is_symlink()
    assert (sr.Monitor.load(path).samples, path.stat().st_mode & 0o777) == (0, 0o640)


def test_zeros_of_both_signs_give_one_checkpoint_however_they_arrive():
    x = np.round(np.random.default_rng(0).normal(scale=0.2, size=1500))
    at_once, in_parts = sr.Monitor(["x"]), sr.Monitor(["x"])
    at_once.extend(x)
    in_parts.extend(x[:500])
    in_parts.extend(x[500:])
    assert pickle.dumps(at_once) == pickle.dumps(in_parts)
