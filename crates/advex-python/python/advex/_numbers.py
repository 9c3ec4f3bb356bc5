"""Between exact numbers and those of Python and SymPy.

A `Number` follows `Fraction`. Where Python must compare or format one that is no fraction, a fraction stands in
for it, which is so close that the answer is the same.
"""

from __future__ import annotations

import math
import numbers
import operator
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import InputError
from ._formats import Format
from ._native import Number

numbers.Real.register(Number)

#: What may stand for a size or a ratio. A string is in the syntax of the files.
Real = Number | int | float | Fraction | Decimal | str

#: A little over the files' limit of 3,000 digits, and under Python's own on printing an integer.
_MAX_BITS = 12_000
_NAME_OR_POWER = re.compile(r"[A-Za-z_]\w*|\^")
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


def spelled(value: object) -> str | None:
    """A real number of another type in the syntax of the files, or None for anything else."""
    if isinstance(value, Number):
        return None
    if isinstance(value, numbers.Rational):
        above, below = int(value.numerator), int(value.denominator)
        if max(above.bit_length(), below.bit_length()) > _MAX_BITS:
            raise InputError("a number has more than 3000 digits, which is the limit")
        return str(above) if below == 1 else f"{above}/{below}"
    if isinstance(value, numbers.Real | Decimal):
        if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
            raise InputError(f"expected a finite number, found {value}")
        # A float prints as its shortest decimal, and so does each of NumPy's for its own width.
        return float.__repr__(value) if isinstance(value, float) else str(value)
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Expr) and value.is_number and value.is_algebraic:
        return None if value.has(sympy.CRootOf, sympy.I) else str(value).replace("**", "^")
    return None


def let_text(constants: Mapping[str, object]) -> str:
    from ._writing import to_json

    return to_json(constants)


def _brackets(number: Number) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever closer fractions on both sides of the number, which is strictly between them if it is no fraction."""
    bits = 64
    while True:
        floor = number._scaled(bits)
        yield Fraction(floor, 2**bits), Fraction(floor + 1, 2**bits)
        bits *= 2


def _as_fraction(number: Number) -> Fraction | None:
    ratio = number._ratio()
    return None if ratio is None else Fraction(*ratio)


def nearest_fraction(number: Number) -> Fraction:
    """The number itself where it is a fraction, even one that is written with roots, and else a fraction that
    depends only on its value."""
    fraction = _as_fraction(number)
    return next(_brackets(number))[0] if fraction is None else fraction


def to_fraction(number: Number) -> Fraction:
    return Fraction(*number.as_integer_ratio())


def _is_complex(value: object) -> bool:
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)


def _is_nan(value: object) -> bool:
    if isinstance(value, Decimal):
        return value.is_nan()
    return isinstance(value, float) and math.isnan(value)


def _plain(value: Any) -> Fraction | float | Decimal | None:
    """A real number as one that `Fraction` compares with exactly, or None for anything else."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, Decimal):
        return value
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, numbers.Real):
        return None
    # One of NumPy's floats may be wider than Python's.
    as_integer_ratio = getattr(value, "as_integer_ratio", None)
    return Fraction(*as_integer_ratio()) if as_integer_ratio and math.isfinite(value) else float(value)


def compared(number: Number, sign: str, other: Any) -> Any:
    """A comparison with a number of another type, by the exact value of each. So equal numbers hash alike."""
    compare = _OPERATORS[sign]
    if _is_complex(other):
        if sign not in ("==", "!="):
            return NotImplemented
        return sign == "!=" if other.imag else compared(number, sign, other.real)
    plain = _plain(other)
    if plain is None:
        text = spelled(other)
        return NotImplemented if text is None else compare(number, Number(text))
    # Every number stands to a NaN as 0 does.
    if _is_nan(plain):
        return compare(0, plain)
    fraction = _as_fraction(number)
    if fraction is None:
        low, high = next((low, high) for low, high in _brackets(number) if not low < plain < high)
        fraction = (low + high) / 2
    return compare(fraction, plain)


def inexact(left: Any, sign: str, right: Any) -> Any:
    """What a `Fraction` also leaves to floats: arithmetic with a complex number, and a power with no exact value."""
    left, right = (float(side) if isinstance(side, Number) else side for side in (left, right))
    are_floats = isinstance(left, float) and isinstance(right, float)
    if sign in _OPERATORS and (are_floats or _is_complex(left) or _is_complex(right)):
        return _OPERATORS[sign](left, right)
    return NotImplemented


def rounded(number: Number, digits: int | None) -> int | Number:
    """A tie goes to the even neighbour, as for a Fraction."""
    if digits is not None:
        scale = Number(10) ** digits
        return round(number * scale) / scale
    up = math.floor(number + Fraction(1, 2))
    return up - 1 if up % 2 and up - number == Fraction(1, 2) else up


def with_limited_denominator(number: Number, most: int | None) -> Number:
    most = 10**6 if most is None else most
    fraction = _as_fraction(number)
    if fraction is not None:
        return Number(fraction.limit_denominator(most))
    closest = ((low.limit_denominator(most), high.limit_denominator(most)) for low, high in _brackets(number))
    return Number(next(to_low for to_low, to_high in closest if to_low == to_high))


def formatted(number: Number, specification: str) -> str:
    """The exact text, or decimals that are rounded from the exact value."""
    layout = Format.read(specification)
    if layout.is_exact:
        return layout.exact(str(number))
    fraction = _as_fraction(number)
    if fraction is not None:
        return layout.decimal(fraction)
    # Rounding keeps the order, so what lies between two values with one text has that text too.
    texts = ((layout.decimal(low), layout.decimal(high)) for low, high in _brackets(number))
    return next(of_low for of_low, of_high in texts if of_low == of_high)


def real_root(polynomial: Any, variable: Any, low: Any, high: Any) -> Any:
    """SymPy's exact root of a polynomial between two numbers, or None unless there is just one."""
    import sympy

    exact = sympy.Poly(polynomial, variable, extension=True)
    whole = exact.lift() if exact.domain.is_AlgebraicField else exact
    # A polynomial over the fractions also has the roots of the conjugates.
    roots = {
        root
        for root in sympy.Poly(whole.all_coeffs(), sympy.Symbol("x")).real_roots()
        if low <= root <= high and abs(polynomial.subs(variable, root.evalf(90)).evalf(90)) < 1e-60
    }
    return roots.pop() if len(roots) == 1 else None


def to_sympy(number: Number) -> Any:
    import sympy

    # The names are replaced, since a user's may be a keyword of Python or a function of SymPy.
    names: dict[str, str] = {"^": "**"}
    values: dict[str, Any] = {}

    def expression(text: str) -> Any:
        return sympy.sympify(
            _NAME_OR_POWER.sub(lambda found: names.get(found[0], found[0]), text), locals=values
        )

    for name, root in number.let.items():
        symbol = names[name] = f"root{len(values)}"
        variable = values[symbol] = sympy.Dummy("x")
        polynomial = sympy.Poly(expression(root["root_of"]), variable, extension=True)
        whole = polynomial.lift() if polynomial.domain.is_AlgebraicField else polynomial
        near = sympy.Rational(Number(name, number.let)._scaled(250), 2**250)
        roots = sympy.Poly(whole.all_coeffs(), sympy.Symbol("x")).real_roots()
        values[symbol] = min((abs(root.evalf(90) - near), place, root) for place, root in enumerate(roots))[2]
    return expression(str(number))
