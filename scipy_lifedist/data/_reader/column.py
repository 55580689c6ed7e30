"""One column of a table, which knows where its cells are in the file."""

from functools import cached_property
from itertools import islice

import numpy as np

from ..._typing import Array
from .grid import Grid
from .options import quoted
from .vocabulary import interpret


class Column:
    """The cells under one name; `number` counts from 1, and `name` may be empty."""

    def __init__(self, grid: Grid, number: int, name: str) -> None:
        self.grid, self.number, self.name = grid, number, name
        self.role, self.hints_at_status, self.yes_is_failure = interpret(name)

    @property
    def cells(self) -> Array:
        """The text of each row."""
        return self.grid.cells[:, self.number - 1]

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells, in order of first appearance."""
        return list(dict.fromkeys(self.cells))

    @cached_property
    def sample(self) -> list[str]:
        """The different cells among the first thousand that are not empty."""
        return list(dict.fromkeys(islice(filter(None, self.cells), 1000)))

    @property
    def is_empty(self) -> bool:
        """Whether every cell is empty."""
        return not any(self.cells)

    @property
    def key(self) -> str | int:
        """What an option would call this column."""
        return self.name if 0 < len(self.name) <= 40 else self.number

    @property
    def label(self) -> str:
        """What a message calls this column."""
        return f"column {self.number}" + (f" ({quoted(self.name)})" if self.name else "")

    def error(self, row: int, problem: str) -> ValueError:
        """Make the error "Line 5, column 2 ('hours'): 'x' `problem`"."""
        cell = self.cells[row]
        subject = quoted(cell) if cell else "the cell"
        return ValueError(f"{self.grid.place(row)}, {self.label}: {subject} {problem}")

    def error_at(self, cell: str, problem: str) -> ValueError:
        """Make the error for the first row that holds `cell`."""
        return self.error(self.cells.tolist().index(cell), problem)

    def require(self, ok: Array, problem: str) -> None:
        """Raise the error for the first row that is not `ok`."""
        if not ok.all():
            raise self.error(int(np.argmin(ok)), problem)
