"""Bounds on the competitive ratio of online scheduling games, in exact arithmetic.

Each function is the `advex` command of its name, run in this process, and its result has that command's JSON keys as
attributes. Machines count from 0.

>>> import advex
>>> advex.solve(advex.Game(machines=[1, 2], known={"total": None}), grid=6).ratio
Number('4/3')
"""

from ._calls import attack, check, export, prove, run, theorem, verify
from ._curves import Curve, Theorem
from ._documents import Rules, Strategy, Tree
from ._errors import Error, InputError, InternalError, Interrupted, Undecided
from ._function import Turn
from ._game import Game
from ._native import VERSION, Number
from ._records import Bound, Record
from ._results import Attack, Check, Design, Explore, Export, Prove, Result, Run, Sharpen, Solve, Verify
from ._running import best_so_far
from ._searches import atlas, design, explore, sharpen, solve, sweep
from ._tables import Atlas, Sweep

__version__: str = VERSION

__all__ = [
    "Atlas",
    "Attack",
    "Bound",
    "Check",
    "Curve",
    "Design",
    "Error",
    "Explore",
    "Export",
    "Game",
    "InputError",
    "InternalError",
    "Interrupted",
    "Number",
    "Prove",
    "Record",
    "Result",
    "Rules",
    "Run",
    "Sharpen",
    "Solve",
    "Strategy",
    "Sweep",
    "Theorem",
    "Tree",
    "Turn",
    "Undecided",
    "Verify",
    "atlas",
    "attack",
    "best_so_far",
    "check",
    "design",
    "explore",
    "export",
    "prove",
    "run",
    "sharpen",
    "solve",
    "sweep",
    "theorem",
    "verify",
]
