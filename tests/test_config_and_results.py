import dataclasses
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import steadyrun as sr

X = 5 + np.random.default_rng(2).normal(size=4000)


@pytest.mark.parametrize(
    ("option", "error", "quoted"),
    [
        ({"method": "mser"}, ValueError, "'mser'"),
        ({"confidence": 95}, ValueError, "95"),
        ({"confidence": float("nan")}, ValueError, "NaN"),
        ({"confidence": "high"}, TypeError, "'high'"),
        ({"warmup": -1}, ValueError, "-1"),
        ({"warmup": 0.5}, TypeError, "0.5"),
        ({"rtol": -0.1}, ValueError, "-0.1"),
        ({"atol": float("inf")}, ValueError, "inf"),
        ({"nan_policy": "skip"}, ValueError, "'skip'"),
        ({"threads": 0}, ValueError, "0"),
    ],
)
def test_a_wrong_option_is_named_and_quoted(option, error, quoted):
    for call in (sr.Config, lambda **options: sr.analyze(X, **options)):
        with pytest.raises(error, match=f"{next(iter(option))} .* got {quoted}"):
            call(**option)


def test_keywords_override_a_config_even_with_their_default_values():
    config = sr.Config(method="mser5y", confidence=0.8)
    assert sr.analyze(X, config=config) == sr.analyze(X, method="mser5y", confidence=0.8)
    assert sr.analyze(X, config=config, method="auto", confidence=0.95) == sr.analyze(X)


def test_none_leaves_an_option_to_the_config():
    config = sr.Config(rtol=1e-6, warmup=7)
    result = sr.analyze(X, config=config, rtol=None, warmup=None)
    assert (result.status, result.warmup) == ("imprecise", 7)
    assert sr.analyze(X, config=dataclasses.replace(config, rtol=None)).status == "ok"


@pytest.mark.parametrize("heading", ["", "[steadyrun]\n", "[tool.steadyrun]\n"])
def test_config_from_toml(tmp_path, heading):
    path = tmp_path / "options.toml"
    path.write_text(heading + "confidence = 0.9\nrtol = 0.01\n")
    assert sr.Config.from_toml(path) == sr.Config(confidence=0.9, rtol=0.01)
    path.write_text(heading + "confidense = 0.9\n")
    with pytest.raises(ValueError, match=r"options\.toml: unknown option 'confidense'"):
        sr.Config.from_toml(path)


@pytest.mark.parametrize("method", ["auto", "mser5y"])
def test_a_fixed_warmup_is_exact(method):
    result = sr.analyze(X, warmup=125, method=method)
    assert (result.warmup, result.samples) == (125, len(X))
    assert result.mean == pytest.approx(X[125:].mean(), rel=1e-13)
    assert sr.analyze(X, warmup=len(X) + 1, method=method).status == "too_short"


@pytest.mark.parametrize("method", ["auto", "mser5y"])
def test_meeting_either_tolerance_is_enough(method):
    width = sr.analyze(X, method=method).half_width
    assert sr.analyze(X, method=method, rtol=1e-9, atol=1.01 * width).status == "ok"
    assert sr.analyze(X, method=method, rtol=0.1, atol=1e-9).status == "ok"
    result = sr.analyze(X, method=method, atol=width / 3)
    assert (result.status, result.converged) == ("imprecise", False)
    assert 6 * len(X) < result.required_samples < 12 * len(X)


def test_results_are_frozen_picklable_and_valid_json():
    for result in (sr.analyze(X), sr.analyze([np.nan]), sr.mser([]), sr.Config(rtol=0.1)):
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.mean = 0
        text = json.dumps(result.to_dict(), allow_nan=False)
        assert json.loads(text) == pickle.loads(pickle.dumps(result)).to_dict()
    many = sr.analyze_many({"x": X})
    assert pickle.loads(pickle.dumps(many)).to_dict() == {"x": sr.analyze(X).to_dict()}


def test_import_is_silent_and_loads_no_optional_package():
    code = (
        "import sys; from steadyrun import *; analyze([1, 2]);"
        "assert not {'matplotlib', 'mpi4py', 'pandas', 'scipy', 'tqdm', 'xarray', 'openmm'}"
        " & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
