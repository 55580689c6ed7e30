"""From a file to LifeData."""

import os
from dataclasses import dataclass
from typing import IO, Any, TypeAlias

import numpy as np

from ..._typing import Array
from ..._warnings import warn
from .._life_data import LifeData
from .column import Column
from .excel import read_workbook
from .grid import Grid, require_few_bytes
from .numbers import read_numbers, require_one_unit
from .options import ROLES, ColumnKey, ReadOptions, Words, listed, quoted
from .roles import Roles
from .status import Status, read_status
from .table import find_table, require_no_totals
from .text import read_text

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
    b"PAR1": "a Parquet file",
}


@dataclass(frozen=True)
class Reading:
    """Life data, and how it was got from its file.

    `columns` maps each role in use to its column's name, or its number if it has none; `unused`
    lists the others in the same way. `omissions` tell of rows that were left out, and `notes` of
    lesser choices. The names and words are the user's own text.
    """

    data: LifeData
    columns: dict[str, str | int]
    unused: tuple[str | int, ...]
    failure_words: tuple[str, ...]
    survivor_words: tuple[str, ...]
    sheet: str | None
    notes: tuple[str, ...]
    omissions: tuple[str, ...]

    def __str__(self) -> str:
        used = {role: f"{role} from {_column_name(key)}" for role, key in self.columns.items()}
        words = {"failed": self.failure_words, "survived": self.survivor_words}
        key = [f"{name}: {listed(map(quoted, cells), 4)}" for name, cells in words.items() if cells]
        if key:
            used["event"] += f" ({'; '.join(key)})"
        sheet = "" if self.sheet is None else f" from sheet {quoted(self.sheet)}"
        lines = [f"Read{sheet} {self.data._describe()}.", f"Columns: {', '.join(used.values())}."]
        if self.unused:
            lines.append(f"Not used: {listed(map(_column_name, self.unused), 20)}.")
        return "\n".join([*lines, *self.notes, *self.omissions])


def read_life_data(
    path: Source,
    *,
    time: ColumnKey = None,
    event: ColumnKey = None,
    count: ColumnKey = None,
    entry: ColumnKey = None,
    lower: ColumnKey = None,
    upper: ColumnKey = None,
    failed: Words = None,
    survived: Words = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    last_line: int | None = None,
) -> LifeData:
    r"""Read life data from CSV, TSV, one number a line, or an xlsx workbook.

    The encoding, delimiter, decimal mark, header and columns are found from the file. Where that
    would take a guess, the error names the argument that settles it.

    Parameters
    ----------
    path : str, path-like or open file
        The file. Its content decides the format, not its name. Workbooks need openpyxl, and an
        open workbook must be in binary mode.
    time : str or int, optional
        The column of ages, by name or by number from 1. By default the one with a name such as
        time, hours, age, cycles or km. An age written ``123+`` or ``>123`` is a survivor's.
    event : str, int or False, optional
        The status column, or False if there is none. By default one with a name such as status,
        event, failed or censored. 1, yes and true mean failure, except under a name such as
        censored or survived, where they mean the opposite.
    count, entry : str, int or False, optional
        The columns of the number of units (count, qty) and of the age when first watched (entry),
        or False if there is none.
    lower, upper : str or int, optional
        In place of `time`, the columns of the ages between which each row failed. An empty or
        inf `upper` is a survivor.
    failed, survived : str, number or a list of them, optional
        The status words that mean each outcome, in any case; ``""`` is an empty cell. If the
        column holds two words, naming one is enough.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then separate thousands.
    delimiter : str, optional
        The character between columns. ``" "`` stands for any run of spaces.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, or failing those cp1252.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1. Needed if several hold numbers.
    header : int or False, optional
        The line of the column names, from 1, or False if there are none.
    last_line : int, optional
        The last line of data, from 1.

    Returns
    -------
    LifeData

    Raises
    ------
    ValueError
        If the file is ambiguous, or has a bad or empty cell, whose line and column are given; or
        if it has over 200 MB (for a workbook, once unpacked) or 25 million cells.

    Warns
    -----
    UserWarning
        If rows are left out, such as totals below the data.

    See Also
    --------
    LifeData, load_example

    Examples
    --------
    >>> import io
    >>> import scipy_lifedist as ld
    >>> file = io.StringIO("Hours;Status;Qty\n120,5;F;1\n340;F;2\n500;S;7\n")
    >>> data = ld.read_life_data(file)
    >>> data
    LifeData(10 units in 3 rows: 3 failures, 7 survivors)
    >>> data.time
    array([120.5, 340. , 500. ])
    """
    options = ReadOptions(
        time=time, event=event, count=count, entry=entry, lower=lower, upper=upper,
        failed=failed, survived=survived, decimal=decimal, delimiter=delimiter,
        encoding=encoding, sheet=sheet, header=header, last_line=last_line,
    )  # fmt: skip
    reading = read_file(path, options)
    for omission in reading.omissions:
        warn(omission, UserWarning)
    return reading.data


def read_file(source: Source, options: ReadOptions) -> Reading:
    """Read a file, and report what was read in place of warning about it."""
    grid = _read_grid(source, options)
    columns, preamble = find_table(grid, options)
    roles = Roles(columns, options)
    chosen = roles.chosen
    numbers = read_numbers({r: c for r, c in chosen.items() if r != "event"}, options)
    values = {role: column.values for role, column in numbers.items()}
    age = "time" if "time" in chosen else "lower"
    status = _agreed_status(roles, preamble, options) if "event" in chosen else None
    # A status in words vouches for its row; a total of 1s and 0s could pass for one.
    vouched = status is not None and all(
        word[:1].isalpha() for word in status.failure_words + status.survivor_words
    )
    _require_valid(chosen, values)
    if not vouched:
        require_no_totals(roles.unused, chosen[age], values[age], options)
    require_one_unit([c for r, c in chosen.items() if r not in ("event", "count")], roles.unused)
    if age == "time":
        failed = ~numbers["time"].marked
        if status is not None:
            chosen["time"].require(
                failed | ~status.failed, "marks a survivor, but the status is a failure."
            )
            failed = status.failed
        upper = np.where(failed, values["time"], np.inf)
    else:
        upper = _upper_ends(chosen, values, status)
    if "entry" in values:
        entry = values["entry"]
        chosen["entry"].require(
            (entry <= values[age]) | ((values[age] == 0) & (entry < upper) & (upper < np.inf)),
            f"is above the age in {chosen[age].label}, but a unit must enter before it leaves.",
        )
    return Reading(
        LifeData.from_intervals(
            values[age], upper, count=values.get("count"), entry=values.get("entry")
        ),
        {role: chosen[role].name or chosen[role].number for role in ROLES if role in chosen},
        tuple(column.name or column.number for column in roles.unused),
        tuple(status.failure_words if status else ()),
        tuple(status.survivor_words if status else ()),
        grid.sheet,
        tuple(grid.notes),
        tuple(grid.omissions),
    )


def _column_name(key: str | int) -> str:
    return quoted(key) if isinstance(key, str) else f"column {key}"


def _read_grid(source: Any, options: ReadOptions) -> Grid:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            require_few_bytes(os.fstat(file.fileno()).st_size, "The file has")
            content = _content(file)
    elif hasattr(source, "read"):
        content = _content(source)
    else:
        raise ValueError(
            f"path is a {type(source).__name__}: give a file's name or an open file. For data "
            "that is already loaded, use LifeData."
        )
    if isinstance(content, bytes):
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return read_workbook(content, options)
        for signature, kind in _OTHER_FORMATS.items():
            if content.startswith(signature):
                raise ValueError(f"The file is {kind}. Save it as plain CSV or xlsx.")
    return read_text(content, options)


def _content(file: IO[Any]) -> bytes | str:
    """Read in blocks, so that an endless stream is refused at the limit."""
    blocks, size = [], 0
    try:
        while block := file.read(1 << 22):
            blocks.append(block)
            size += len(block)
            require_few_bytes(size, "The file has")
    except UnicodeDecodeError as error:
        raise ValueError(
            f"The open file is not {error.encoding} text. Pass its name, or open it in binary mode."
        ) from None
    return blocks[0][:0].join(blocks) if blocks else ""


def _agreed_status(roles: Roles, preamble: str, options: ReadOptions) -> Status:
    first, intervals = roles.chosen["event"], "lower" in roles.chosen
    if not roles.second_opinions:
        return read_status(first, preamble, options, intervals)
    columns = [first, *roles.second_opinions]
    try:
        status, *others = (read_status(column, preamble, options, intervals) for column in columns)
    except ValueError as error:
        problem = f"not all can be read as one ({str(error).partition('. ')[0]})"
    else:
        differ = np.any([other.failed != status.failed for other in others], axis=0)
        if not differ.any():
            return status
        problem = f"they disagree at {first.grid.place(int(np.argmax(differ))).lower()}"
    raise ValueError(
        f"More than one column may be the status, {listed(column.label for column in columns)}, "
        f"and {problem}. Choose one, as in {options.spell('event', first.key)}. Numbers of "
        "failures and survivors need a row each, with a status and a count."
    )


def _require_valid(chosen: dict[str, Column], values: dict[str, Array]) -> None:
    for role, array in values.items():
        chosen[role].require(array >= 0, "is negative. Correct it or remove the row.")
    if "count" in values:
        count = values["count"]
        chosen["count"].require(
            (count == np.floor(count)) & (count < 2**53), "is not a whole number of units."
        )


def _upper_ends(
    chosen: dict[str, Column], values: dict[str, Array], status: Status | None
) -> Array:
    lower, upper = values["lower"], values["upper"]
    chosen["upper"].require(
        lower <= upper,
        f"is below the age in {chosen['lower'].label}. Correct it; a survivor's is empty.",
    )
    if status is None:
        return upper
    chosen["event"].require(
        np.where(status.failed, upper < np.inf, (upper == np.inf) | (upper == lower)),
        f"contradicts {chosen['upper'].label}, which must be empty or inf for a survivor only.",
    )
    return np.where(status.failed, upper, np.inf)
