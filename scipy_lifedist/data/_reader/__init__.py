"""The file reader.

A file becomes a grid of text (`text`, `excel`), and the grid a table with names (`header`,
`table`). The columns get their roles (`roles`) and then their values (`numbers`, `status`). Each
step stops where it would have to guess.
"""

from .options import ReadOptions
from .read import Reading, read_file

__all__ = ["ReadOptions", "Reading", "read_file"]
