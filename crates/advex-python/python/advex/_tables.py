"""Results that are also lists of rows, so that `pandas.DataFrame(result)` is their table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, overload

from ._game import Game
from ._native import Number
from ._records import Record
from ._results import Result, _OfFamily

if TYPE_CHECKING:
    import pandas


def _columns(**numbers: Number | None) -> dict[str, object]:
    """Each exact number, and then each as a float for plots."""
    exact = {name: None if number is None else Number(number) for name, number in numbers.items()}
    floats = {
        f"{name}_approx": float("nan" if number is None else number) for name, number in numbers.items()
    }
    return {**exact, **floats}


def _cited(bound: dict[str, str]) -> str | None:
    """A published bound as its source has it, which may be in decimals that are cut short."""
    return bound.get("ratio", bound.get("about"))


class _Table(Result, Sequence[Record]):
    @cached_property
    def rows(self) -> list[Record]:
        """The table. Each exact column has one of floats beside it, whose name ends in `_approx`."""
        return self._rows()

    def _rows(self) -> list[Record]:
        raise NotImplementedError

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a frame."""
        import pandas

        return pandas.DataFrame(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, place: int) -> Record: ...

    @overload
    def __getitem__(self, place: slice) -> list[Record]: ...

    def __getitem__(self, place: int | slice) -> Record | list[Record]:
        return self.rows[place]


class Sweep(_Table, _OfFamily):
    """A row with both bounds for each value, and the `theorem` for all values. A notebook shows its plot."""

    _finds = ("svg",)

    promise: str
    points: list[Record]
    variable: str | None
    tight: bool

    def _rows(self) -> list[Record]:
        return [
            Record(
                _columns(value=point.value, lower=point.ratio, upper=point.upper, gap=point.gap),
                grid=point.get("grid"),
                nodes=point.get("nodes"),
                note="; ".join(point[key] for key in ("reason", "no_upper") if key in point),
            )
            for point in self.points
        ]

    @cached_property
    def svg(self) -> str:
        """The plot."""
        return self._report.figure() or ""

    def _repr_svg_(self) -> str:
        return self.svg


class Atlas(_Table):
    """A row for each claim, with its `game` and the bounds that were checked in this call.

    A family's row has its `theorem`. Its other columns are those of one member.
    """

    claims: list[Record]
    problems: list[str]

    def _rows(self) -> list[Record]:
        return [self._row(claim) for claim in self.claims]

    @staticmethod
    def _row(claim: Record) -> Record:
        model, published = claim.model, claim.published or {}
        return Record(
            name=claim.name,
            game=Game.from_dict(model, claim.get("let")),
            machines=",".join(map(str, model["machines"])),
            objective=model["objective"],
            known=", ".join(model.get("known", ())),
            **_columns(lower=claim.lower, upper=claim.upper),
            tight=claim.tight,
            published_lower=_cited(published.get("lower", {})),
            published_upper=_cited(published.get("upper", {})),
            standing=claim.standing,
            theorem=claim.get("theorem"),
        )
