import dataclasses
import math
import unicodedata
from decimal import Decimal
from html.parser import HTMLParser

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import steadyrun as sr
from steadyrun._show.digits import rough, to_error
from steadyrun._show.tables import Column, printable, text_table

NOISE = np.random.default_rng(1).normal(size=5000)


def estimate(mean, half_width, **fields):
    interval = (mean - half_width, mean + half_width)
    return dataclasses.replace(
        sr.analyze(NOISE), mean=mean, half_width=half_width, ci=interval, **fields
    )


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.parametrize(
    ("error", "value", "text"),
    [
        (0.0016, 0.757612, "0.7576"),
        (0.0999, 1.23456, "1.23"),
        (2900.0, 5222149.0, "5222100"),
        (0.03, 1e9 + 0.0123, "1000000000.012"),
        (0.5, -0.001, "0.00"),
        (3e-302, 1.23456e-300, "1.235e-300"),
        (2e305, 1.7e308, "1.7000e+308"),
        (5e-324, 1e-323, "9.9e-324"),
        (1e-300, 0.1, "0.10000000000000001"),
        (0.0, -25.551327055, "-25.551327055"),
        (math.nan, 1.23456789, "1.23457"),
        (math.inf, 2.0, "2"),
        (1.0, math.nan, "-"),
    ],
)
def test_digits_follow_the_error(error, value, text):
    assert to_error(error, value) == [text]


@given(
    st.floats(allow_nan=False, allow_infinity=False),
    st.floats(min_value=5e-324, allow_infinity=False),
)
def test_rounding_costs_a_twentieth_of_the_error_at_most(value, error):
    (text,) = to_error(error, value)
    allowed = Decimal(error) * Decimal("0.0503") + 2 * Decimal(math.ulp(value))
    assert abs(Decimal(text) - Decimal(value)) <= allowed
    assert len(text) <= 25


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (9.96, "10"), (218.7, "219"), (16449, "16400"), (math.nan, "-")]
)
def test_rough_numbers(value, text):
    assert rough(value) == text


def test_an_estimate_prints_its_mean_interval_and_reason():
    result = estimate(0.757612, 0.0016, reason="Because.")
    assert "mean 0.7576, 95% interval [0.7560, 0.7592]" in str(result)
    assert "Because." in str(result)
    assert {"0.7576", "[0.7560, 0.7592]", "Because."} <= set(Page(result._repr_html_()).texts)


@pytest.mark.parametrize(
    ("required", "advice"), [(15_000, "about 3x"), (5500, "about 10%"), (2**62, "over 1000x")]
)
def test_the_verdict_says_how_much_longer(required, advice):
    result = estimate(1.0, 0.1, status=sr.Status.TOO_SHORT, required_samples=required)
    assert f"too short: run {advice} longer" in str(result)


@pytest.mark.parametrize(
    "x", [[], [1.0], [2.0] * 500, [1.0, math.nan], 1e-300 * NOISE, 1e300 * NOISE], ids=range(6)
)
def test_results_print_whatever_their_error(x):
    result, cut = sr.analyze(x), sr.mser(x)
    words = result.status.replace("_", " ")
    many = sr.analyze_many({"x": x})
    for text in (str(result), result._repr_html_(), repr(many), many._repr_html_()):
        assert words in text
    assert cut.reason in str(cut)
    assert cut.reason in Page(cut._repr_html_()).texts


def test_a_shared_reason_is_given_once_and_only_for_doubtful_rows():
    doubtful = estimate(1.0, 0.1, converged=False, reason="Drifting.")
    text = repr(sr.Estimates({"a": doubtful, "b": estimate(1.0, 0.1, reason="Fine."), 3: doubtful}))
    assert text.endswith("\n\na, 3: Drifting.")
    assert "Fine." not in text


def test_mixed_confidence_levels_are_given_row_by_row():
    text = repr(sr.Estimates({"a": estimate(1.0, 0.1), "b": estimate(1.0, 0.1, confidence=0.683)}))
    assert "[0.90, 1.10] at 95%" in text
    assert "[0.90, 1.10] at 68.3%" in text


def test_an_empty_mapping_prints_its_headings():
    assert repr(sr.Estimates({})).split()[0] == "column"
    assert "column" in Page(sr.Estimates({})._repr_html_()).texts


def test_names_stay_text_in_html():
    name = '<script>alert("x")</script> & $a$'
    html = sr.analyze_many({name: NOISE})._repr_html_()
    assert name in Page(html).texts
    assert Page(html).tags == {"table", "thead", "tbody", "tr", "th", "td"}
    assert "mathjax_ignore" in html


@given(st.text(st.characters()))
def test_no_control_character_reaches_a_terminal(name):
    assert not any(unicodedata.category(c)[0] == "C" for c in printable(name))
    assert printable(name, "ascii").isascii()


def test_wide_and_combining_characters_line_up():
    table = text_table([Column("n", ["温度", "e\u0301", "abcd"]), Column("v", "123", numeric=True)])
    assert table.splitlines() == ["n     v", "温度  1", "e\u0301     2", "abcd  3"]


def test_a_long_name_gets_its_own_line():
    table = text_table([Column("n", ["x" * 90, "y"]), Column("v", "12")])
    assert table.splitlines() == ["n  v", "x" * 90, "   1", "y  2"]
