"""Status columns: which words mean that a unit failed."""

import re
from typing import NamedTuple

import numpy as np

from ..._typing import Array
from .column import Column
from .numbers import is_number
from .options import ReadOptions, listed, quoted
from .vocabulary import FAILED, FAILED_IN_INTERVAL, MISSING, NO, SURVIVED, YES, fold, words_in

_MOST_WORDS = 200
_FLAGS = YES | NO | {"f"}
_TELLING = {word for word in FAILED | SURVIVED if len(word) > 1} | {"service", "removed", "still"}


class Status(NamedTuple):
    """Whether each row failed, and the different cells that meant failure and survival."""

    failed: Array
    failure_words: list[str]
    survivor_words: list[str]


def read_status(column: Column, preamble: str, options: ReadOptions, intervals: bool) -> Status:
    """Read a status column; `preamble` is the text above it, which may explain its codes."""
    cells = column.distinct[: _MOST_WORDS + 1]
    if len(cells) > _MOST_WORDS:
        raise ValueError(
            f"There are over {_MOST_WORDS} different values in {column.label}, so it is no status. "
            + _other_uses(column, options)
        )
    words = {cell: _word(cell) for cell in cells}
    if options.failed is not None or options.survived is not None:
        meaning = _given_meaning(column, words, options)
    else:
        meaning = _usual_meaning(column, words, preamble, options, intervals)
    failed = {cell: meaning[word] for cell, word in words.items()}
    return Status(
        np.fromiter(map(failed.__getitem__, column.cells), bool, len(column.cells)),
        [cell for cell in cells if failed[cell]],
        [cell for cell in cells if not failed[cell]],
    )


def speaks_for_itself(column: Column) -> bool:
    """Tell whether a column is a status by its words alone, whatever its name."""
    known = FAILED | SURVIVED
    if not all(_word(cell) in known for cell in column.sample):
        return False
    words = {_word(cell) for cell in column.distinct[:_MOST_WORDS]} - {""}
    if not words <= known:
        return False
    letters = {word for word in words if len(word) == 1}
    if column.role == "covariate" or not words & FAILED:
        return False
    return (
        not letters or letters in ({"f", "s"}, {"f", "c"}) or (letters, column.name) == ({"f"}, "")
    )


def holds_status_words(column: Column) -> bool:
    """Tell whether any cell is a word or code that a status could use."""
    known = FAILED | SURVIVED | _FLAGS
    return any(_word(cell) in known for cell in column.distinct[:_MOST_WORDS])


def may_be_status(column: Column) -> bool:
    """Tell whether a column could say that some rows are survivors."""
    cells = column.distinct
    if cells == [""]:
        return column.role == "event"
    if column.hints_at_status:
        return True
    if column.role != "id" and _TELLING & set(re.findall("[a-z]+", " ".join(cells).lower())):
        return True
    words = {_word(cell) for cell in cells[:_MOST_WORDS]}
    filled = words - {""}
    repeats = len(cells) < len(column.cells)
    if filled <= FAILED | SURVIVED | _FLAGS and (repeats or column.role != "id"):
        return words != {"f"}
    if column.role in ("id", "covariate") or len(words) == 1:
        return False
    if all(map(is_number, filled)):
        return filled <= {"-1", "0", "1", "2", "3", "9"} and not is_row_number(column)
    # Few words, or a gap where a survivor would have no date or cause of failure.
    return "" in words or len(words) == 2 or (repeats and len(words) <= 5)


def is_row_number(column: Column) -> bool:
    """Tell whether a column counts the rows, from 0 or 1."""
    cells = column.cells
    return (
        len(cells) > 2
        and cells[0] in ("0", "1")
        and all(cell == str(n) for n, cell in enumerate(cells, int(cells[0])))
    )


def _word(cell: str) -> str:
    word = re.sub(r"(?<=[a-z]{2})[.!]$", "", fold(cell[:100]).strip("'"))
    word = re.sub(r"(?<=[a-z])-(?=[a-z])", " ", word)
    return re.sub(r"(?<=\d)[.,]0+$", "", word)


def _other_uses(column: Column, options: ReadOptions) -> str:
    return (
        f"Name the status column with {options.spell('event')}, pass "
        f"{options.spell('count', column.key)} if this one counts units, or pass "
        f"{options.spell('event', False)} if every row is a failure."
    )


def _require_filled(column: Column, words: dict[str, str], options: ReadOptions) -> None:
    for cell, word in words.items():
        if not word:
            raise column.error_at(
                cell,
                f"is empty. Fill it in, or pass {options.spell('survived', '')} or "
                f"{options.spell('failed', '')} to say what an empty cell means.",
            )
        if word in MISSING or cell.startswith("#"):
            raise column.error_at(cell, "is a missing status. Fill it in or remove the row.")
        if cell.startswith("=") and column.grid.sheet is not None:
            raise column.error_at(
                cell,
                "is a formula with no saved value. Open the file in a spreadsheet and save it.",
            )


def _given_meaning(column: Column, words: dict[str, str], options: ReadOptions) -> dict[str, bool]:
    failed, survived = (
        {_word(word) for word in given or ()}  # type: ignore[union-attr, arg-type]
        for given in (options.failed, options.survived)
    )
    if failed & survived:
        raise ValueError(
            f"{quoted(min(failed & survived))} is in both {options.spell('failed')} and "
            f"{options.spell('survived')}: remove it from one."
        )
    meaning = dict.fromkeys(failed, True) | dict.fromkeys(survived, False)
    rest = {cell: word for cell, word in words.items() if word not in meaning}
    if len(rest) == len(words):
        raise ValueError(
            f"None of the words given in {options.spell('failed' if failed else 'survived')} is in "
            f"{column.label}, which holds {listed(map(quoted, words))}."
        )
    _require_filled(column, rest, options)
    others = set(rest.values())
    rest_failed = not failed
    alike, unlike = (FAILED, SURVIVED) if rest_failed else (SURVIVED, FAILED - {"f"})
    # One word left over must be the other outcome; among several, one may be a slip.
    only_other = len(others) == 1 and not (failed and survived) and not others & unlike
    if others == {"f"} and not rest_failed and not failed <= YES:
        only_other = False
    for cell, word in rest.items():
        if not (only_other or word in alike):
            raise column.error_at(
                cell,
                f"is in neither {options.spell('failed')} nor {options.spell('survived')}. "
                "Add it to one, or correct it.",
            )
        meaning[word] = rest_failed
    return meaning


def _usual_meaning(
    column: Column, words: dict[str, str], preamble: str, options: ReadOptions, intervals: bool
) -> dict[str, bool]:
    _require_filled(column, words, options)
    present = set(words.values())
    failures = FAILED | FAILED_IN_INTERVAL if intervals else FAILED
    ask = f"Say which words mean failure with {options.spell('failed')}"
    key = _key_in(column.name)
    if key and (present <= key.keys() or (len(present | key.keys()) == 2 and len(key) == 1)):
        return {word: key.get(word, not any(key.values())) for word in present}
    if present <= failures | SURVIVED:
        if present == {"f"} and fold(column.name) == "failed":
            raise column.error(0, f"may mean failed or false. {ask}.")
        return {word: word in failures for word in present}
    if present <= YES | NO or (present <= _FLAGS and present & {"t", "true"}):
        sense = column.yes_is_failure
        meaning = {word: (word in YES) == sense for word in present}
        stated = _key_in(preamble) | key
        unclear = "=" in column.name and not key
        if sense is None or unclear or any(meaning.get(w, v) != v for w, v in stated.items()):
            cell = next(iter(words))
            raise column.error(
                0,
                "may mean a failure or a survivor here. Pass "
                f"{options.spell('failed', cell)} or {options.spell('survived', cell)}.",
            )
        return meaning
    if present <= {"1", "2"}:
        raise column.error_at(
            next(cell for cell, word in words.items() if word == "2"),
            f"is not 1 or 0. For R's coding, where 2 is a failure, pass "
            f"{options.spell('failed', 2)}; if 1 is the failure, {options.spell('failed', 1)}; if "
            f"the column counts units, {options.spell('count', column.key)}.",
        )
    first = next(iter(words.values()))
    family = failures | SURVIVED if first in failures | SURVIVED else YES | NO
    odd = next(cell for cell, word in words.items() if word not in family)
    advice = f" {_other_uses(column, options)}" if is_number(odd) else ""
    raise column.error_at(
        odd,
        f"is not a status that is known or fits the others ({listed(map(quoted, words), 5)}). "
        f"{ask} and survival with {options.spell('survived')}, or correct it.{advice}",
    )


def _key_in(text: str) -> dict[str, bool]:
    """Read a key such as "0 = failed, 1 = censored", or "failed = 0"."""
    key: dict[str, bool] = {}
    phrase = r"((?:not |no |right[- ]|still |in )?\w{1,20})"
    for pair in re.findall(rf"\b{phrase} ?[=:] ?(?={phrase})", fold(text[:5000])):
        for code, word in (pair, pair[::-1]):
            word = " ".join(words_in(word))
            if len(code) == 1 and len(word) > 1 and word in FAILED | SURVIVED:
                key.setdefault(code, word in FAILED)
    return key
