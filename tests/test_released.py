"""Programs written for a release keep working, and what they stored keeps opening."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import release_record as record

import steadyrun as sr

RELEASES = sorted(Path(__file__).with_name("released").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
holds_arrays = pytest.mark.skipif(
    np.__version__.startswith("1."), reason="NumPy 1 cannot open the arrays that NumPy 2 pickled"
)


def stored(release, part):
    return json.loads((release / f"{part}.json").read_text())


def unpickled(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def test_public_names_keep_their_parameters_and_defaults(release):
    today = record.public_names()
    for name, parameters in stored(release, "names").items():
        assert name in today
        positional = [p for p in parameters if "POSITIONAL" in p]
        assert today[name][: len(positional)] == positional, name
        assert set(parameters) <= set(today[name]), name
        added = set(today[name]) - set(parameters)
        assert all(" = " in p or "VAR_" in p for p in added), name


def test_flags_stay(release):
    assert stored(release, "flags").items() <= record.flags().items()


def test_json_keeps_its_fields_and_csv_their_places_too(release, tmp_path):
    today = record.output_fields(tmp_path)
    for command, fields in stored(release, "fields").items():
        assert set(fields) <= set(today[command]), command
        assert "--json" in command or today[command][: len(fields)] == fields, command


def holds(today, then):
    """A later release may add fields."""
    if isinstance(then, dict):
        return all(name in today and holds(today[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(today) == len(then) and all(map(holds, today, then))
    return today == then


@holds_arrays
def test_pickles_open_with_the_values_that_they_were_given(release):
    for name, state in stored(release, "states").items():
        value = unpickled(release, name)
        assert holds(record.state(value), state), name
        assert holds(record.state(pickle.loads(pickle.dumps(value))), state), name
        assert str(value)


@holds_arrays
def test_every_public_class_of_the_release_has_a_pickle(release):
    values = [unpickled(release, path.stem) for path in release.glob("*.pickle")]
    names = (name.split(".")[1] for name in stored(release, "names"))
    for kind in {getattr(sr, name) for name in names if name[0].isupper()}:
        assert any(isinstance(value, kind) for value in values), kind


def test_a_stored_config_still_configures(release):
    assert sr.analyze(record.samples(600), config=unpickled(release, "config")).warmup == 7


@pytest.mark.parametrize("name", record.STREAMS)
def test_a_resumed_stream_ends_as_a_fresh_one_does(release, name):
    fresh = record.stream(name, 9000)
    for resumed in (unpickled(release, name), type(fresh).load(release / f"{name}.ckpt")):
        assert resumed.samples == record.SAVED_AT
        resumed.extend(record.samples(9000)[record.SAVED_AT :])
        assert resumed.result().to_dict() == fresh.result().to_dict()
