"""What a release promises: its names, parameters, flags, output fields and stored objects.

With a release installed, ``python tests/release_record.py tests/released/VERSION`` records them.
A folder is never written again.
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import pickle
import sys
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import steadyrun as sr
from steadyrun._cli import main

SAVED_AT = 2051
STREAMS = {
    "monitor": lambda: sr.Monitor("x", rtol=1e-3, confidence=0.9, max_samples=10**6),
    "whole_run_mser": lambda: sr.EfficientMSER(batch_size=4),
    "window_mser": lambda: sr.EfficientMSER(window=500, threshold=1e4),
}


def samples(n):
    """Noise after a warm-up, which is exact in any arithmetic."""
    return np.array([zlib.crc32(b"%d" % (t**3)) % 1024 + 4096.0 * (1 + (t < 99)) for t in range(n)])


def stream(name, n):
    made = STREAMS[name]()
    made.extend(samples(n))
    return made


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # compiled, or no function
        return []
    return [
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" = {p.default!r}")
        for p in parameters
    ]


def _members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("steadyrun")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return sorted(names | {field.name for field in fields if not field.name.startswith("_")})


def public_names(module=sr):
    """Map each dotted name to its parameters."""
    found = {}
    for name in module.__all__:
        value, dotted = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.ismodule(value):
            found |= public_names(value)
        # How an enum is called is Python's business, and only `load` makes a Dataset.
        found[dotted] = [] if value is sr.Status or value is sr.Dataset else _parameters(value)
        for member in _members(value) if inspect.isclass(value) else ():
            found[f"{dotted}.{member}"] = _parameters(getattr(value, member, None))
    return found


def flags():
    """Map each command's flags to whether they take a value."""
    return {
        f"{command} {flag}": action.nargs != 0
        for command in ("analyze", "watch", "scan", "simulate", "compare")
        for action in importlib.import_module(f"steadyrun._cli.{command}").parser()._actions
        for flag in action.option_strings
    }


def output_fields(folder):
    """Map each command and style to the fields that it prints, in order."""
    path = Path(folder, "run.csv")
    path.write_text("step,x\n" + "".join(f"{i},{x}\n" for i, x in enumerate(samples(2000))))
    found = {}
    for command in ("", "scan", "watch --rtol 0.1 --timeout 0"):
        for style in ("--json", "--csv"):
            with contextlib.redirect_stdout(io.StringIO()) as out:
                main([*command.split(), str(path), style, "-q"])
            out.seek(0)
            records = json.load(out) if style == "--json" else list(csv.DictReader(out))
            found[f"{command} {style}".strip()] = list(records[0])
    return found


def state(value):
    """Return what an object holds, as JSON."""
    if isinstance(value, sr.ReadError):
        return {"source": value.source, "line": value.line, "cause": value.cause}
    if isinstance(value, sr.Table):
        facts = {name: getattr(value, name) for name in ("source", "format", "blocks", "missing")}
        return facts | {"header": [*value.header], "notes": [*value.notes], **value.to_dict()}
    if isinstance(value, sr.processes.Process):
        return dataclasses.asdict(value)
    if isinstance(value, sr.Dataset):
        facts = {"source": value.source, "notes": [*value.notes], "time": value.time.tolist()}
        return facts | {name: x.tolist() for name, x in value.items()}
    if isinstance(value, Mapping):
        return {str(name): state(item) for name, item in value.items()}
    return {"value": value.value} if isinstance(value, sr.Status) else value.to_dict()


def _error(text):
    try:
        sr.read(io.StringIO(text))
    except sr.ReadError as error:
        return error


def _values():
    x = samples(600)
    scan = sr.binning_se_scan(x[100:164])
    text = "time (ps),x\n" + "".join(f"{t / 2},{value}\n" for t, value in enumerate(x[:150]))
    dataset = sr.load(io.StringIO(text))
    diagnosis = sr.diagnose(x)
    return {
        "dataset": dataset,
        "file_estimates": sr.analyze_many(dataset),
        "diagnosis": diagnosis,
        "check": diagnosis.checks[0],
        "config": sr.Config(confidence=0.9, warmup=7, rtol=0.01, nan_policy="omit", threads=2),
        "status": sr.Status.NOT_STEADY,
        "estimate": sr.analyze(x, rtol=1e-4),
        "estimates": sr.analyze_many({"x": x, "Δp": np.ones(9), 3: [1, np.nan]}),
        "mser_result": sr.mser(x),
        "binning_point": scan.curve[1],
        "binning_scan": scan,
        "binning_scans": sr.binning_se_scan({"z": x[:40] + 1j, "v": x[:80].reshape(-1, 2)}),
        "table": sr.read(io.StringIO("A title\nstep,wait,who\n1,0.5,Ann\n2,,Zoë\n")),
        "read_error": _error("a,b\n1,2\n3,4\n5,x\n"),
        "read_error_of_a_short_row": _error("a,b\n1,2\n3,4\n5\n6,7\n"),
        "process": sr.processes.mm1,
        "process_with_parameters": sr.processes.geometric_bias,
    }


def record(folder):
    folder.mkdir(parents=True)
    values = _values()
    streams = {name: stream(name, SAVED_AT) for name in STREAMS}
    for name, value in (values | streams).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    for name, value in streams.items():
        value.save(folder / f"{name}.ckpt")
    with tempfile.TemporaryDirectory() as scratch:
        fields = output_fields(scratch)
    states = {name: state(value) for name, value in values.items()}
    parts = {"names": public_names(), "flags": flags(), "fields": fields, "states": states}
    for name, part in parts.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
