"""Writing that is safe whatever the text, the encoding and the state of the stream."""

import contextlib
import os
import sys
from collections.abc import Iterable
from typing import TextIO


def show(lines: Iterable[str]) -> None:
    """Write lines to standard output."""
    _write(sys.stdout, lines)


def tell(line: str) -> None:
    """Write one line to standard error, if anyone is listening."""
    with contextlib.suppress(OSError):
        _write(sys.stderr, [line])


def is_terminal(stream: TextIO | None) -> bool:
    """Tell whether a person is at the other end of a stream."""
    return stream is not None and stream.isatty()


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would otherwise obey."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _write(stream: TextIO | None, lines: Iterable[str]) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    text = "".join(printable(line) + "\n" for line in lines)
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python would try the unwritten text again as it exits, and complain.
        with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
