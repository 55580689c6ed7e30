"""Choosing the column for each role."""

import numbers
import re
from collections.abc import Iterable

from .column import Column
from .numbers import is_number
from .options import ROLES, ReadOptions, listed, quoted
from .status import holds_status_words, is_row_number, may_be_status, speaks_for_itself
from .vocabulary import fold, without_brackets


class Roles:
    """The column of each role, and the rest.

    `second_opinions` are further status columns, which must agree with the chosen one.
    """

    def __init__(self, columns: list[Column], options: ReadOptions) -> None:
        self._columns, self._options = columns, options
        self.chosen: dict[str, Column] = {}
        self.second_opinions: list[Column] = []
        for role in ROLES:
            key = getattr(options, role)
            if key is not None and not (key is False and role in ("event", "count", "entry")):
                self._take(role, self._look_up(role, key))
        if len(columns) == 1 and fold(columns[0].name) in ("failure", "failures"):
            columns[0].role, columns[0].hints_at_status = "time", False
        self._find_status()
        for role in ("count", "entry"):
            if getattr(options, role) is None:
                self._find_optional(role)
        self._find_ages()
        self._require_nothing_overlooked()

    @property
    def unused(self) -> list[Column]:
        """The columns that play no part."""
        used = [*self.chosen.values(), *self.second_opinions]
        return [column for column in self._columns if column not in used]

    def _take(self, role: str, column: Column) -> None:
        for other, taken in self.chosen.items():
            if taken is column:
                raise ValueError(
                    f"{self._options.spell(other)} and {self._options.spell(role)} both name "
                    f"{column.label}: give each its own column."
                )
        self.chosen[role] = column

    def _look_up(self, role: str, key: object) -> Column:
        found: list[Column] = []
        if isinstance(key, str):
            found = (
                [c for c in self._columns if c.name == key]
                or [c for c in self._columns if fold(c.name) == fold(key)]
                or [c for c in self._columns if fold(without_brackets(c.name)) == fold(key)]
            )
        if not found and isinstance(key, str | numbers.Integral):
            found = [c for c in self._columns if str(c.number) == str(key)]
        if len(found) != 1:
            raise ValueError(
                f"{self._options.spell(role, key)} matches {len(found) or 'no'} columns. Give a "
                f"name, or a number from 1: there is {_labels(found or self._columns)}."
            )
        return found[0]

    def _named(self, *roles: str) -> list[Column]:
        return [column for column in self.unused if column.role in roles]

    def _one_of(self, role: str, candidates: list[Column]) -> Column:
        if len(candidates) > 1:
            names = [column.name for column in self._columns]
            first = candidates[0]
            key = first.key if names.count(first.name) == 1 else first.number
            raise ValueError(
                f"More than one column may be the {role}: {_labels(candidates)}. Choose one, as "
                f"in {self._options.spell(role, key)}."
            )
        return candidates[0]

    def _find_status(self) -> None:
        if self._options.event is not None:
            return
        named = self._named("event")
        found = [column for column in named if holds_status_words(column)]
        found += [
            column
            for column in self.unused
            if column.role in ("", "id") and speaks_for_itself(column)
        ]
        if found:
            # Another column with a status's name has a say too, unless it is plainly no status.
            found += [c for c in named if c not in found and _is_numeric(c)]
        elif named:
            found = [self._one_of("event", named)]
        if found:
            self.chosen["event"], *self.second_opinions = found

    def _find_optional(self, role: str) -> None:
        found = [column for column in self._named(role) if not column.is_empty]
        if role == "count":
            # "N" is also a heading for row numbers, and for cycles to failure.
            has_age = self._named("time", "lower") or {"time", "lower"} & self.chosen.keys()
            for column in found:
                if fold(column.name) == "n" and (is_row_number(column) or not has_age):
                    column.role = "count?" if has_age else ""
            found = [column for column in found if column.role == role]
        else:
            # So is "Entry".
            for column in filter(is_row_number, found):
                column.role = "entry?"
            found = [column for column in found if column.role == role and _is_numeric(column)]
        if found:
            self._take(role, self._one_of(role, found))

    def _find_ages(self) -> None:
        if "time" in self.chosen:
            return
        spell = self._options.spell
        ends = {
            end: [self.chosen[end]] if end in self.chosen else self._named(end)
            for end in ("lower", "upper")
        }
        times = [column for column in self._named("time") if not column.is_empty]
        times = times or self._named("time")
        given = ends.keys() & self.chosen.keys()
        if all(ends.values()) and (given or not times):
            for end, found in ends.items():
                self.chosen[end] = self._one_of(end, found)
            return
        ways = f"Pass {spell('time')}, or {spell('lower')} and {spell('upper')} for intervals."
        stray = [c for found in ends.values() for c in found if given or _is_numeric(c)]
        if stray:
            raise ValueError(f"The ages may be in {_labels(times + stray)}. {ways}")
        if not times:
            # With no known name, a column is the time only if nothing else could be.
            times = [c for c in self.unused if not self._is_label(c)]
            if len(times) != 1 or times[0].role not in ("", "time"):
                problem = (
                    "No column has a name such as time, hours or cycles"
                    if any(column.name for column in self._columns)
                    else "The file has no header to say which column is the time"
                )
                raise ValueError(
                    f"{problem}: there is {_labels(self._columns)}. {ways} Columns go by name, or "
                    "by number from 1."
                )
        self.chosen["time"] = self._one_of("time", times)

    def _is_label(self, column: Column) -> bool:
        if column.role == "id" or column.is_empty:
            return True
        has_header = any(other.name for other in self._columns)
        if has_header and not column.name and is_row_number(column):
            return True
        # Text can't be an age, but a date suggests that the ages are yet to be worked out.
        return len(self._columns) > 1 and not any(
            cell[:1].isdigit() or is_number(cell) for cell in column.sample
        )

    def _require_nothing_overlooked(self) -> None:
        options = self._options
        spell = options.spell
        for column in self.unused:
            role = "count" if _looks_like_counts(column) else column.role.rstrip("?")
            if role in ("count", "entry") and role not in self.chosen and _is_numeric(column):
                if getattr(options, role) is False or (role == "count" and not _may_count(column)):
                    continue
                meaning = (
                    "the number of units in each row"
                    if role == "count"
                    else "the age at which each unit was first watched"
                )
                interval = (
                    f", {spell('lower')} and {spell('upper')} if it starts an inspection interval"
                    if role == "entry" and "time" in self.chosen
                    else ""
                )
                raise ValueError(
                    f"{_sentence(column.label)} may be {meaning}. Pass {spell(role, column.key)} "
                    f"if it is{interval}, or {spell(role, False)} if not."
                )
        if "event" in self.chosen:
            return
        time = self.chosen.get("time")
        if time and time.hints_at_status and options.event is None:
            raise ValueError(
                f"The name of {time.label} speaks of survivors, but there is no status column. Add "
                f"one, or pass {spell('event', False)} if each age without a + is a failure."
            )
        for column in self.unused if options.event is None else ():
            if may_be_status(column):
                raise ValueError(
                    f"{_sentence(column.label)} may say which units failed: it holds "
                    f"{listed(map(quoted, column.distinct[:1000]), 4)}. If so, pass "
                    f"{spell('event', column.key)} and give the value that means failure with "
                    f"{spell('failed')}; if not, pass {spell('event', False)}."
                )
        if options.failed is not None or options.survived is not None:
            raise ValueError(
                f"{spell('failed')} and {spell('survived')} need a status column: name it with "
                f"{spell('event')}."
            )


def _is_numeric(column: Column) -> bool:
    return any(map(is_number, column.sample))


def _looks_like_counts(column: Column) -> bool:
    """Tell counts under a strange name from labels, which differ, and codes, which have no gaps."""
    is_number_sign = fold(column.name).rstrip(".") in ("no", "nr", "#")
    cells = column.cells[:1000].tolist()
    if (column.role and not is_number_sign) or cells.count("1") < 2:
        return False
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    values = set(map(int, cells))
    return max(values) > (1 if is_number_sign else len(values) + 1)


def _may_count(column: Column) -> bool:
    cells = column.sample
    if any(re.fullmatch(r"\d+[.,](?!0+$|\d{3}$)\d+", cell) for cell in cells):
        return False
    # A few counts can run 1, 2, 3 by chance.
    return len(column.cells) <= 5 or not is_row_number(column)


def _labels(columns: Iterable[Column]) -> str:
    return listed(column.label for column in columns)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]
