"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from .grid import HEAD_ROWS, Grid, StoredNumber, require_few_bytes, require_few_cells
from .numbers import is_number
from .options import ReadOptions, listed, quoted

_MAX_ROWS = 1_048_576  # Excel's own limit
_AGGREGATE = re.compile(
    r"\b(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|COUNTA?|MIN|MAX|STDEV[.A-Z]*)\((?:\d+,)?"
    r"\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)",
    re.IGNORECASE,
)


def read_workbook(content: bytes, options: ReadOptions) -> Grid:
    """Return the cells of the sheet that holds the data."""
    _check_archive(content)
    with _open(content, values=False) as book:
        sheet, notes = _choose_sheet(book, options)
        cells: list[str] = []
        widths, lines, formulas, summary_lines = [], [], {}, set()
        for line, row in _rows(sheet):
            for index, cell in enumerate(row):
                if cell.data_type == "f":
                    formula = str(getattr(cell.value, "text", cell.value))
                    formulas[line, index] = len(cells)
                    total = _AGGREGATE.search(formula)
                    if total and total[1].upper() == cell.column_letter:
                        summary_lines.add(line)
                    cells.append(formula if formula.startswith("=") else "=")
                else:
                    cells.append(_text(cell.value))
            widths.append(len(row))
            lines.append(line)
    if formulas:
        _fill_in_results(content, sheet.title, formulas, cells)
    grid = Grid.from_cells(cells, widths, lines)
    grid.sheet, grid.notes, grid.summary_lines = sheet.title, notes, summary_lines
    return grid


@contextmanager
def _damage_reported() -> Iterator[None]:
    # A damaged archive or sheet surfaces as almost any exception, from zlib to the XML parser.
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"The file is not a readable xlsx workbook ({quoted(str(error))}). Open it in a "
            "spreadsheet and save it as xlsx or CSV."
        ) from error


def _check_archive(content: bytes) -> None:
    with _damage_reported():
        archive = zipfile.ZipFile(io.BytesIO(content))
    with archive:
        # zipfile stops at a member's declared size, so an archive can't understate this.
        members = archive.infolist()
        require_few_bytes(sum(member.file_size for member in members), "The workbook unpacks to")
        if "[Content_Types].xml" not in archive.namelist():
            raise ValueError(
                "The file is a zip archive but not an xlsx workbook. Unpack it, or save it as "
                "xlsx or CSV."
            )
        with _damage_reported():
            for member in members:
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError("unusual compression")
                with archive.open(member) as part:
                    tail = b""
                    while block := part.read(1 << 20):
                        # An XML entity is another way to unpack to something huge.
                        block = tail + block.replace(b"\0", b"")
                        if b"<!ENTITY" in block and not member.filename.endswith(".svg"):
                            raise ValueError("it declares XML entities")
                        tail = block[-8:]


@contextmanager
def _open(content: bytes, *, values: bool) -> Iterator[Any]:
    try:
        import openpyxl
    except ImportError:
        raise ImportError(
            "Reading xlsx needs openpyxl: run `pip install 'scipy_lifedist[excel]'`, or save the "
            "sheet as CSV."
        ) from None
    with warnings.catch_warnings():
        # Its warnings are about styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _damage_reported():
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=values, keep_links=False
            )
        with closing(book):
            yield book


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    """Yield the number and cells of each row, up to its last cell that holds something."""
    sheet.reset_dimensions()  # some programs declare too few rows, and the rest would be lost
    rows, seen = sheet.iter_rows(), 0
    for first in range(1, _MAX_ROWS + 2, 64):
        with _damage_reported():
            block = list(islice(rows, 64))
        if not block:
            return
        for line, row in enumerate(block, first):
            width = len(row)
            seen += width
            while width and row[width - 1].value is None and row[width - 1].data_type != "str":
                width -= 1
            if width:
                yield line, row[:width]
        require_few_cells(seen)
    raise ValueError(f"The sheet has more than Excel's limit of {_MAX_ROWS:,} rows. Save it again.")


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return StoredNumber(value) if abs(value) < 1e308 else "#NUM!"
    return "" if value is None else str(value).strip()


def _choose_sheet(book: Any, options: ReadOptions) -> tuple[Any, list[str]]:
    sheets = book.worksheets
    names = listed(quoted(sheet.title) for sheet in sheets)
    if options.sheet is not None:
        wanted = str(options.sheet).strip().casefold()
        chosen = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted]
        numbered = [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
        chosen = chosen or numbered if isinstance(options.sheet, str) else numbered
        if not chosen:
            raise ValueError(
                f"{options.spell('sheet', options.sheet)} matches no sheet. Give a number from 1, "
                f"or one of {names}."
            )
        return chosen[0], []
    if not sheets:
        raise ValueError("The workbook has no sheet of cells.")
    chosen = [sheet for sheet in sheets if len(sheets) == 1 or _holds_numbers(sheet)]
    if len(chosen) != 1:
        raise ValueError(
            f"The workbook has the sheets {names}, and {len(chosen)} of them hold numbers. Choose "
            f"one, as in {options.spell('sheet', (chosen or sheets)[0].title)}."
        )
    note = f"Of the sheets {names}, only {quoted(chosen[0].title)} holds numbers."
    return chosen[0], [note] if len(sheets) > 1 else []


def _holds_numbers(sheet: Any) -> bool:
    return any(
        cell.data_type == "f" or is_number(_text(cell.value))
        for _, row in islice(_rows(sheet), HEAD_ROWS)
        for cell in row
    )


def _fill_in_results(
    content: bytes, title: str, formulas: dict[tuple[int, int], int], cells: list[str]
) -> None:
    """Replace formulas by their saved results; one that has none stays, to be reported."""
    results = {}
    with _open(content, values=True) as book:
        for line, row in _rows(book[title]):
            for index, cell in enumerate(row):
                if (line, index) in formulas and (
                    cell.value is not None or cell.data_type == "str"
                ):
                    results[formulas[line, index]] = _text(cell.value)
        # Programs that can't calculate save 0 for every result, and ask Excel to do it on loading.
        if set(results.values()) == {"0"} and getattr(book.calculation, "fullCalcOnLoad", False):
            return
    for position, result in results.items():
        cells[position] = result
