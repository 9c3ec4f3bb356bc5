"""The ways to give a call its game, its tree and its algorithm."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from ._arguments import Path, constants
from ._documents import File, Rules, Strategy, Tree, tree_text
from ._game import Game
from ._native import Document, Number
from ._numbers import Real

#: A file that has been read, its name in messages with its text, or its path.
_Whole = Document | tuple[str, str] | Path
#: The same, or one member of it.
Given = _Whole | tuple[_Whole, list[tuple[str, str | Number]], bool]
#: A tree, a dict with the keys of its file, that file's text, its path, a claim's folder or `@NAME`.
TreeLike = Tree | Mapping[str, Any] | Path
#: Rules, a strategy, the text or the path of either, a claim's folder or `@NAME`.
AlgorithmLike = Rules | Strategy | Path
#: A game, or a dict with the keys of a file's `model`.
GameLike = Game | Mapping[str, Any]


def is_text(given: object) -> bool:
    """Whether a string is a file's text, and not its name."""
    return isinstance(given, str) and ("\n" in given or given.lstrip().startswith("{"))


def member(file: object, kind: str, let: Mapping[str, Real] | None, is_shared: bool = False) -> Given:
    """The member of a family that `let` picks. Where two files share the choice, one may be no family."""
    return (given(file, kind), constants(let), is_shared) if let else given(file, kind)


def given(file: object, kind: str) -> _Whole:
    """`kind` is what messages call a file that has no name."""
    if isinstance(file, File):
        return file._document
    if isinstance(file, Mapping):
        return f"the {kind}", tree_text(file)
    if not isinstance(file, str | os.PathLike):
        raise TypeError(f"expected the {kind}, its text or its path, found {type(file).__name__}")
    return (f"the {kind}", str(file)) if is_text(file) else file


def as_tree(tree: TreeLike) -> Tree:
    if isinstance(tree, Tree):
        return tree
    if isinstance(tree, Mapping):
        return Tree.from_dict(tree)
    return Tree.from_text(str(tree)) if is_text(tree) else Tree.open(tree)
