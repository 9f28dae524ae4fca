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
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
}  # fmt: skip
UNARY: dict[str, Callable[..., Any]] = {
    "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "exp": np.exp, "ln": np.log, "log10": np.log10, "log2": np.log2,
    "sqrt": np.sqrt, "cbrt": np.cbrt, "abs": np.abs,
    "radians": np.radians, "degrees": np.degrees,
}  # fmt: skip
ALIASES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "**": "^"}
TYPESET = str.maketrans(
    {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "π": "pi", "²": "^2", "³": "^3", "√": "sqrt"}
)
TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[a-z_][a-z_0-9]*|\*\*|\S")
LEFT_SIDE = re.compile(r"^\s*(?:y|[a-z]\s*\(\s*x\s*\))?\s*=")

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
    if len(text) > caps.FORMULA_LENGTH:
        raise BadValueError(
            f"the formula is longer than {caps.FORMULA_LENGTH} characters", "shorten it"
        )
    plain = LEFT_SIDE.sub("", text.lower().translate(TYPESET)).strip()
    parser = _Parser([ALIASES.get(token, token) for token in TOKEN.findall(plain)])
    parser.sum(0)
    parser.expect("")
    return Formula(plain, tuple(parser.program))


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.ahead = ["", *reversed(tokens)]
        self.program: list[Step] = []

    def take(self, *wanted: str) -> str | None:
        return self.ahead.pop() if self.ahead[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        found = self.ahead[-1]
        if self.take(wanted) is not None:
            return
        if found == ",":
            raise BadValueError("the formula has a comma", "write decimals with a point, as in 1.5")
        if found == "(" or found[:1].isalnum():
            raise BadValueError(
                f"an operator is missing before {found!r}", "write products with *, as in 2*x"
            )
        if found in ("", ")"):
            raise BadValueError("the formula's brackets do not match", "close each ( with one )")
        raise BadValueError(f"{found!r} has no meaning in a formula", "use + - * / ^ and brackets")

    def sum(self, depth: int) -> None:
        self.product(depth)
        while operator := self.take("+", "-"):
            self.product(depth)
            self.program.append(operator)

    def product(self, depth: int) -> None:
        self.signed(depth)
        while operator := self.take("*", "/"):
            self.signed(depth)
            self.program.append(operator)

    def signed(self, depth: int) -> None:
        if depth > caps.FORMULA_NESTING:
            raise BadValueError(
                f"the formula nests more than {caps.FORMULA_NESTING} deep", "simplify it"
            )
        if sign := self.take("+", "-"):
            self.program.append(0.0)
            self.signed(depth + 1)
            self.program.append(sign)
            return
        self.atom(depth)
        if self.take("^"):
            self.signed(depth + 1)
            self.program.append("^")

    def atom(self, depth: int) -> None:
        token = self.ahead.pop()
        if token == "(":
            self.sum(depth + 1)
            self.expect(")")
        elif token in UNARY:
            if self.ahead[-1] != "(":
                raise BadValueError(f"{token} has no brackets", f"write {token}(x)")
            self.atom(depth)
            self.program.append(token)
        elif token == "x" or token in CONSTANTS:
            self.program.append(CONSTANTS.get(token, token))
        elif re.match(r"\.?[0-9]", token):
            self.program.append(float(token))
        elif token == "log":
            raise BadValueError(
                "log is ambiguous between base 10 and base e", "write log10(x) or ln(x)"
            )
        elif token.isidentifier():
            near = "".join(f"write {name}, or " for name in get_close_matches(token, UNARY, 1))
            raise BadValueError(
                f"{token!r} is an unknown name", f"{near}use x, pi, e and {', '.join(UNARY)}"
            )
        else:
            place = f"before {token!r}" if token else "at the end"
            raise BadValueError(f"a value is missing {place}", "complete the formula, as in x^1.5")
