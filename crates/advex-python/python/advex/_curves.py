"""The bounds of a family of games, as functions of its parameter."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._native import Cases, Number
from ._numbers import Real, real_root


class Curve:
    """A bound for each value of a family's parameter. Calling it gives the exact bound for one value.

    >>> import advex
    >>> ratio = advex.theorem("@makespan-11-by-speed").lower
    >>> ratio(3)
    Number('4/3')
    """

    __module__ = "advex"

    def __init__(self, pieces: str, side: str) -> None:
        self._source = pieces, side

    @classmethod
    def _of(cls, result: Mapping[str, Any], side: str) -> Curve | None:
        pieces = [piece for piece in result.get("pieces", ()) if piece.get(side) is not None]
        return cls(json.dumps({"pieces": pieces}), side) if pieces else None

    @cached_property
    def _cases(self) -> Cases:
        cases = Cases.read(*self._source)
        assert cases is not None, "some piece has this side"
        return cases

    @property
    def variable(self) -> str:
        """The name of the parameter."""
        return self._cases.variable()

    @property
    def cases(self) -> list[tuple[str, str]]:
        """Each interval with its formula, both in the syntax of the files."""
        return self._cases.listed()

    def __call__(self, value: Real) -> Number:
        return self._cases.at(Number(value))

    def to_sympy(self) -> Any:
        """A `Piecewise` in `sympy.Symbol(self.variable)`.

        SymPy has no root of a polynomial that has a parameter. Such a root is a call of
        `root_of(Lambda(r, POLYNOMIAL), LOW, HIGH)`, which becomes a number once the parameter has one.
        """
        import sympy

        def evaluated(_: object, function: Any, low: Any, high: Any) -> Any:
            if function.free_symbols or not (low.is_number and high.is_number):
                return None
            return real_root(function.expr, function.variables[0], low, high)

        root_of = type("root_of", (sympy.Function,), {"eval": classmethod(evaluated), "is_real": True})
        # The parameter's own name may be a keyword of Python or a function of SymPy.
        names = {"root_of": root_of, "parameter": sympy.Symbol(self.variable)}
        return sympy.sympify(self._cases.sympy("parameter"), locals=names)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __reduce__(self) -> tuple[type[Curve], tuple[str, str]]:
        return Curve, self._source

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Curve) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __repr__(self) -> str:
        return self._cases.text()


@dataclass(frozen=True)
class Theorem:
    """What the checker has accepted of a family. It is `tight` if both bounds are proved, and meet, for every value."""

    __module__ = "advex"

    lower: Curve | None
    upper: Curve | None
    tight: bool

    @classmethod
    def _of(cls, result: Mapping[str, Any]) -> Theorem | None:
        if result.get("for") is None:
            return None
        return cls(Curve._of(result, "lower"), Curve._of(result, "upper"), result.get("tight") is True)
