import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.errors import BadValueError
from pipeline.spec.formula import UNARY, parse
from pipeline.spec.formula_range import check_range


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x^1.5", 8),
        ("y = x**1.5", 8),
        ("f(x) = X² − 1", 15),
        ("x²³ / x²²", 4),
        ("x⁻¹ + 2ˣ", 16.25),
        ("log₁₀(25 · x)", 2),
        ("-x^2", -16),
        ("2^3^2 * x", 2048),
        ("2^-x", 1 / 16),
        ("x - 1 - 1", 2),
        ("x / 2 / 2", 1),
        ("sin(pi / x)^2", 0.5),
        ("LN(e^x) + log10(25 * x) + log2(x)", 8),
        ("1e-1 * x + .5", 0.9),
        ("arctan(x / 4)", math.pi / 4),
    ],
)
def test_value_at_four(text, value):
    assert parse(text)(np.array([4.0])) == pytest.approx([value])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("log(x)", "ambiguous"),
        ("sine(x)", "unknown name"),
        ("lg(x)", r"write log10\(x\)"),
        ("log3(x)", r"ln\(x\)/ln\(3\)"),
        ("cot(x)", r"1/tan\(x\)"),
        ("x²^3", "how far the exponent"),
        ("x¹.⁵", "how far the exponent"),
        ("__import__('os')", "unknown name"),
        ("x.real", "no meaning"),
        ("2x", "operator is missing"),
        ("x^1,5", "comma"),
        ("(x", "brackets"),
        ("x +", "value is missing"),
        ("", "value is missing"),
        ("(" * 60 + "x" + ")" * 60, "nests"),
        ("-" * 900 + "x", "nests"),
        ("x+" * 600 + "x", "longer"),
    ],
)
def test_refused_as_written(text, cause):
    with pytest.raises(BadValueError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 / (x - 1.23456789)", "not finite at x = 1.2345"),
        ("x + 1e-9 / (x - 1.23456789)^2", "not finite"),
        ("x + 1e-9 * tan(x)", "not finite at x = 1.570"),
        ("x + 1e-9 / cos(x)", "not finite"),
        ("ln(abs(x - 1.23456789))", "not finite"),
        ("(x - 1.23456789)^-2", "not finite"),
        ("sqrt((x - 1.23456789)^2 - 1e-10)", "not finite"),
        ("9^9^9^9 * x", "not finite"),
        ("7", "constant"),
        ("sin(x)^2 + cos(x)^2", "constant"),
        ("(x - 1.5)^2", "same value at both ends"),
    ],
)
def test_refused_from_one_to_two(text, cause):
    with pytest.raises(BadValueError, match=cause):
        check_range(parse(text), 1, 2)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(1 - x^2)",
        "sqrt(x - x^2) + x",
        "x^x + x",
        "asin(x)",
        "x^0.3",
        "1 / (x^2 - x + 0.2501) + x",
    ],
)
def test_the_edge_of_a_domain_is_no_pole(text):
    check_range(parse(text), 0, 1)
    assert np.isfinite(parse(text)(np.linspace(0, 1, 11))).all()


PIECES = st.sampled_from([*"x+-*/^() ,.e019", "pi", "**", "1e999", *UNARY])


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.text(max_size=20) | st.lists(PIECES, max_size=12).map("".join))
def test_any_text_is_finite_or_refused(text):
    try:
        formula = parse(text)
        check_range(formula, -1, 2)
    except BadValueError as error:
        assert len(error.args) == 2
    else:
        assert np.isfinite(formula(np.linspace(-1, 2, 101))).all()
