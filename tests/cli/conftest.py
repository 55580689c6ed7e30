import io
import json
from typing import NamedTuple

import pytest

from scipy_lifedist.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def text(self):
        """The output of a successful run, without its line breaks."""
        assert (self.code, self.err) == (0, "")
        return " ".join(self.out.split())

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"JSON holds {name}"))

    @property
    def error(self):
        assert self.code != 0
        (line,) = self.err.splitlines()
        assert line.startswith("lifedist: error: ")
        assert "Unexpected" not in line
        return line


@pytest.fixture
def lifedist(capsys, monkeypatch, tmp_path):
    """Run a command in an empty folder. Arguments after the first are not split."""
    monkeypatch.chdir(tmp_path)

    def run(command, *more, stdin=b""):
        if isinstance(stdin, bytes):
            stdin = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin)))
        monkeypatch.setattr("sys.stdin", stdin)
        code = main([*command.split(), *more])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Save columns as CSV, and return the file's name."""

    def save(name="data.csv", **columns):
        rows = [columns, *zip(*columns.values(), strict=True)]
        lines = (",".join(map(str, row)) + "\n" for row in rows)
        (tmp_path / name).write_text("".join(lines), encoding="utf-8")
        return name

    return save
