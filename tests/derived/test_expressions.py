"""The expression language: what it means, and how it refuses."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyrun as sr

X, Y = np.random.default_rng(1).uniform(1, 2, size=(2, 700))


def value(expression, table=None):
    return sr.analyze_derived(expression, table or {"x": X, "y": Y}, warmup=0).value


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("mean(x) - mean(y) - 1", X.mean() - Y.mean() - 1),
        ("mean(x) / 2 / 4 + 1 * 3", X.mean() / 8 + 3),
        ("-mean(x)^2", -(X.mean() ** 2)),
        ("2^mean(x)^2", 2 ** (X.mean() ** 2)),
        ("mean(x)**-1.5", X.mean() ** -1.5),
        ("mean(x^9) + mean((-x)^3) + mean(x^y)", (X**9 - X**3 + X**Y).mean()),
        ("var(x) + std(y)", X.var() + Y.std()),
        ("cov(y, x) / cov(x, x)", np.polyfit(X, Y, 1)[0]),
        ("var(x * y - 1)", (X * Y).var()),
        ("mean(x > 1.5) + 2 * mean(x <= y)", (X > 1.5).mean() + 2 * (X <= Y).mean()),
        ("mean((x >= 1.2) * (x < 1.4))", ((X >= 1.2) & (X < 1.4)).mean()),
        ("mean((x > 1.5) == (y > 1.5))", ((X > 1.5) == (Y > 1.5)).mean()),
        ("mean((x > 1.5) != (y > 1.5))", ((X > 1.5) != (Y > 1.5)).mean()),
        ("mean(abs(x - y)) * sqrt(mean(sqrt(x)))", abs(X - Y).mean() * (X**0.5).mean() ** 0.5),
        ("exp(mean(log(x)))", np.exp(np.log(X).mean())),
        ("sin(mean(cos(pi * x)))", np.sin(np.cos(np.pi * X).mean())),
        ("mean(atan2(x, -y))", np.arctan2(X, -Y).mean()),
        ("atan2(-mean(x), cos(mean(y)))", np.arctan2(-X.mean(), np.cos(Y.mean()))),
        ("\t+mean( x )\n* 1e-3 * .5E+2", X.mean() * 0.05),
        ("quantile(x - y, 0.25)", np.sort(X - Y)[174]),
    ],
)
def test_values_equal_numpys(expression, expected):
    assert value(expression) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", [r"\sum H_0j N_j", 'say "so"', "pi", "2", "", "a)\n", "Δp (bar)"])
def test_a_quoted_name_holds_any_character(name):
    quoted = '"' + name.replace('"', '""') + '"'
    assert value(f"mean({quoted})", {name: X}) == pytest.approx(X.mean())


def test_bare_names_may_be_those_of_functions_or_hold_dots_and_other_scripts():
    table = {"mean": X, "theta.1": Y, "Δp": X * Y}
    assert value("mean(mean + theta.1 + Δp)", table) == pytest.approx((X + Y + X * Y).mean())


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ("", "", "expected a number"),
        ("mean(x", "", r"expected '\)'"),
        ("mean(x)", ")", "closes nothing"),
        ("mean(x) ", "mean(y)", "expected an operator"),
        ("mean(x) + ", "* 2", "expected a number"),
        ("mean(x) / ", "y", "must stand inside"),
        ("mean(x - ", "mean(x))", "inside another"),
        ("1 + ", "median(x)", "no such function"),
        ("mean(", '"x)', "never closed"),
        ("mean(x ", "= 1)", "'=='"),
        ("mean(Δ ", "$ 1)", "no meaning"),
        ("mean(1 < x ", "< 2)", "do not chain"),
        ("quantile(x, ", "95)", "between 0 and 1"),
        ("quantile(x", ")", "and then p"),
        ("cov(x", ")", "two arguments"),
        ("mean(x", ", y)", "to close mean"),
        ("mean(x) * ", "1e999", "finite number"),
        ("mean(", "2x)", "finite number"),
        ("mean(", "2)", "needs a column"),
        ("", "1 + 2", "no statistic"),
        ("", '__import__("os")', "no such function"),
    ],
)
def test_an_error_points_at_the_place(before, after, fault):
    with pytest.raises(ValueError, match=f"character {len(before) + 1}: .*{fault}") as caught:
        value(before + after)
    assert str(caught.value).split("\n")[1:] == [
        "  " + before + after,
        "  " + " " * len(before) + "^",
    ]


def test_the_stated_limits_are_the_real_ones():
    assert value("mean(x)".ljust(4096)) == value("(" * 31 + "mean(x)" + ")" * 31)
    assert value("mean(x" + "+1" * 2000 + ")") == pytest.approx(X.mean() + 2000)
    for text, limit in [
        ("mean(x)".ljust(4097), "longer than 4096"),
        ("(" * 32 + "mean(x)" + ")" * 32, "more than 32 deep"),
        ("-" * 4000 + "mean(x)", "more than 32 deep"),
        ("mean(x)" + "^1" * 2000, "more than 32 deep"),
        ("+".join(f"mean(x + {i})" for i in range(17)), "at most 16 moments"),
        ("+".join(f"quantile(x, 0.{i})" for i in range(1, 6)), "at most 4 quantiles"),
        ("mean(" + "+".join(f"c{i}" for i in range(33)) + ")", "at most 32 columns"),
    ]:
        with pytest.raises(ValueError, match=limit) as caught:
            value(text)
        assert len(str(caught.value)) < 300


def test_columns_that_are_missing_or_unequal_are_named():
    with pytest.raises(ValueError, match="no column 'z': the columns are 'x', 'y'"):
        value("mean(z)")
    with pytest.raises(ValueError, match="700 for 'x' and 699 for 'y'"):
        value("cov(x, y)", {"x": X, "y": Y[1:]})
    assert value("mean(x)", {"x": X, "label": ["unread"]}) == pytest.approx(X.mean())


WORDS = ["mean(", "var(", "cov(", "quantile(", "exp(", "log(", "atan2(", "0.5", *'()),xy2+-*/^>"é']


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(WORDS), max_size=12).map("".join)
    | st.text('xe1.+-("\\\0é', max_size=12)
)
def test_any_text_gives_an_estimate_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        found = sr.analyze_derived(f"mean(x) + {text}", {"x": X, "y": Y})
        assert not found.converged or math.isfinite(found.half_width + found.value)
