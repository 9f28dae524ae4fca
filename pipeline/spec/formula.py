"""A formula in x, parsed into a postfix program of NumPy operations. It is never run as Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("^" | "**") signed]
atom    = number | name | name "(" sum ")" | "(" sum ")"
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.errors import BadValueError
from pipeline.spec import caps

CONSTANTS = {"pi": math.pi, "e": math.e}
BINARY: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
UNARY: dict[str, Callable[..., Any]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "radians": np.radians,
    "degrees": np.degrees,
}
ALIASES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "**": "^"}
# What to write for names from other notations, where the nearest spelling would mislead.
OTHER_NOTATIONS = {
    "lg": "log10(x)",
    "ld": "log2(x)",
    "lb": "log2(x)",
    "loge": "ln(x)",
    "log1p": "ln(1 + x)",
    "tg": "tan(x)",
    "arctg": "atan(x)",
    "cot": "1/tan(x)",
    "ctg": "1/tan(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "cosec": "1/sin(x)",
    "coth": "1/tanh(x)",
    "sind": "sin(radians(x))",
    "cosd": "cos(radians(x))",
    "tand": "tan(radians(x))",
    "asinh": "ln(x + sqrt(x^2 + 1))",
    "acosh": "ln(x + sqrt(x^2 - 1))",
    "atanh": "ln((1 + x)/(1 - x))/2",
    "exp2": "2^x",
    "exp10": "10^x",
    "pow": "x^2",
    "sqr": "x^2 or sqrt(x)",
}
TYPESET = str.maketrans(
    {"×": "*", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", "π": "pi", "√": "sqrt "}
) | str.maketrans("₀₁₂", "012")
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ˣ"
LOWERED = str.maketrans(RAISED, "0123456789+-x")
SUPERSCRIPT = re.compile(f"[{RAISED}]+")
TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[a-z_][a-z_0-9]*|\*\*|\S")
LEFT_SIDE = re.compile(r"^\s*(?:y|[a-z]\s*\(\s*x\s*\))?\s*=")
END = ""

Step = float | str  # a number, "x", or an operation on the values before it


@dataclass(frozen=True)
class Formula:
    text: str
    program: tuple[Step, ...] = field(repr=False)

    def __call__(self, x: Reals) -> Reals:
        """y for each x; NaN or infinite where the formula has no value."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.program:
                if not isinstance(step, str):
                    stack.append(np.float64(step))
                elif step == "x":
                    stack.append(np.asarray(x, float))
                elif step in UNARY:
                    stack.append(UNARY[step](stack.pop()))
                else:
                    right = stack.pop()
                    stack.append(BINARY[step](stack.pop(), right))
        return np.zeros(np.shape(x)) + stack[0]


def parse(text: str) -> Formula:
    """Raises BadValueError."""
    if len(text) > caps.FORMULA_LENGTH:
        cause = f"the formula is longer than {caps.FORMULA_LENGTH} characters"
        raise BadValueError(cause, "shorten it")
    typed = SUPERSCRIPT.sub(_as_power, text.lower().translate(TYPESET))
    right_side = LEFT_SIDE.sub("", typed).strip()
    parser = _Parser([ALIASES.get(token, token) for token in TOKEN.findall(right_side)])
    parser.sum(depth=0)
    parser.expect(END)
    return Formula(right_side, tuple(parser.program))


def _as_power(superscript: re.Match[str]) -> str:
    """A whole run of raised signs is one exponent: x²³ is x^23."""
    before = superscript.string[: superscript.start()]
    after = superscript.string[superscript.end() :]
    runs_on = re.match(r"\s*(?:\^|\*\*|[\w.])", after)
    if runs_on or re.search(r"(?:\^|\*\*)[\s+-]*[\w.]*$", before):
        cause = f"it is not clear how far the exponent {superscript[0]} reaches"
        raise BadValueError(cause, "write powers with ^ and products with *, as in x^1.5 * 2")
    exponent = superscript[0].translate(LOWERED)
    return f"^{exponent}" if exponent.isdigit() else f"^({exponent})"


class _Parser:
    """One method for each rule of the grammar above. Each adds its steps to `program`."""

    def __init__(self, tokens: list[str]) -> None:
        self.unread = [END, *reversed(tokens)]
        self.program: list[Step] = []

    @property
    def next(self) -> str:
        return self.unread[-1]

    def take(self) -> str:
        return self.unread.pop()

    def expect(self, wanted: str) -> None:
        found = self.take()
        if found != wanted:
            raise _unexpected(found)

    def sum(self, depth: int) -> None:
        self.product(depth)
        while self.next in ("+", "-"):
            operator = self.take()
            self.product(depth)
            self.program.append(operator)

    def product(self, depth: int) -> None:
        self.signed(depth)
        while self.next in ("*", "/"):
            operator = self.take()
            self.signed(depth)
            self.program.append(operator)

    def signed(self, depth: int) -> None:
        if depth > caps.FORMULA_NESTING:
            cause = f"the formula nests more than {caps.FORMULA_NESTING} deep"
            raise BadValueError(cause, "simplify it")
        if self.next in ("+", "-"):
            sign = self.take()
            self.program.append(0.0)
            self.signed(depth + 1)
            self.program.append(sign)
            return
        self.atom(depth)
        if self.next == "^":
            self.take()
            self.signed(depth + 1)
            self.program.append("^")

    def atom(self, depth: int) -> None:
        token = self.take()
        if token == "(":
            self.sum(depth + 1)
            self.expect(")")
        elif token in UNARY:
            if self.next != "(":
                raise BadValueError(f"{token} has no brackets", f"write {token}(x)")
            self.atom(depth)
            self.program.append(token)
        elif token == "x" or token in CONSTANTS:
            self.program.append(CONSTANTS.get(token, token))
        elif re.match(r"\.?[0-9]", token):
            self.program.append(float(token))
        else:
            raise _not_a_value(token)


def _unexpected(token: str) -> BadValueError:
    """What is wrong where an operator, a closing bracket or the end should be."""
    if token == ",":
        return BadValueError("the formula has a comma", "write decimals with a point, as in 1.5")
    if token == "(" or token[:1].isalnum():
        cause = f"an operator is missing before {token!r}"
        return BadValueError(cause, "write products with *, as in 2*x")
    if token in (END, ")"):
        return BadValueError("the formula's brackets do not match", "close each ( with one )")
    return BadValueError(f"{token!r} has no meaning in a formula", "use + - * / ^ and brackets")


def _not_a_value(token: str) -> BadValueError:
    if token == "log":
        cause = "log is ambiguous between base 10 and base e"
        return BadValueError(cause, "write log10(x) or ln(x)")
    if not token.isidentifier():
        place = "at the end" if token == END else f"before {token!r}"
        return BadValueError(f"a value is missing {place}", "complete the formula, as in x^1.5")
    cause = f"{token!r} is an unknown name"
    if token in OTHER_NOTATIONS:
        return BadValueError(cause, f"write {OTHER_NOTATIONS[token]}")
    base = re.fullmatch(r"log_?([0-9]+)", token)
    if base:
        return BadValueError(cause, f"write ln(x)/ln({base[1]})")
    near = "".join(f"write {name}, or " for name in get_close_matches(token, UNARY, n=1))
    return BadValueError(cause, f"{near}use x, pi, e and {', '.join(UNARY)}")
