"""Checkpoints in files and in pickles. The core writes and checks the bytes."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Mapping
from typing import Any, Self

from . import _core


class Resumable(_core.monitor.Adder):
    """A stream in the core that can be saved, loaded, copied and pickled."""

    _stream: _core.monitor.Stream
    # By metric, for those given as quantities. Copies share it, so it is only ever replaced.
    _units: Mapping[str, Any] = {}

    def _restore(self, checkpoint: bytes) -> None:
        raise NotImplementedError

    @property
    def samples(self) -> int:
        """How many samples of each metric have been taken."""
        return self._stream.samples()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint. Whenever the process dies, `path` is the old file or the new one."""
        write_atomically(path, self._stream.save())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Resume from a checkpoint. One that is cut or altered raises ValueError."""
        resumed = cls.__new__(cls)
        try:
            resumed._restore(_read(path))
        except ValueError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from None
        return resumed

    def __reduce__(self) -> tuple[Any, ...]:
        # What a subclass or a user has added travels beside the checkpoint.
        added = {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES}
        return _blank, (type(self),), (self._stream.save(), added)

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        checkpoint, added = state
        vars(self).update(added)
        self._restore(checkpoint)


_OWN_ATTRIBUTES = ("_stream", "_names", "_metric_names")


def _blank(kind: type[Resumable]) -> Resumable:
    """Stored pickles name this function and the classes' modules, so none of them may move."""
    return kind.__new__(kind)


def _read(path: str | os.PathLike[str]) -> bytes:
    """Read a checkpoint, but no more than its header if that does not fit the file."""
    with open(os.fspath(path), "rb") as file:
        size = os.fstat(file.fileno()).st_size
        _core.monitor.check_header(file.read(_core.monitor.header_size), size)
        file.seek(0)
        return file.read(size)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the target, force that to disk, and rename it over the target."""
    target = os.path.realpath(os.fsdecode(path))
    mode = os.stat(target).st_mode if os.path.exists(target) else None
    if mode is not None and not stat.S_ISREG(mode):
        kind = IsADirectoryError if stat.S_ISDIR(mode) else OSError
        raise kind(f"a checkpoint must be a regular file, got {os.fsdecode(path)!r}")
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.filename == temporary:
            error.filename = os.fsdecode(path)
        raise
    # The rename must survive a power cut too. Not every system can sync a folder.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
