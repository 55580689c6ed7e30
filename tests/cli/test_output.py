"""The terminal, the figure, and how a run ends."""

import io
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

from scipy_lifedist.cli._report import number, percent, with_interval

FIT = "fit --example pumps --models weibull --resamples 39"
AGING = "aging --example pumps --resamples 99"
PLAN = "plan --example tyres --models weibull --resamples 39 --horizon 200"
PNG = b"\x89PNG"


@pytest.fixture
def no_work(monkeypatch):
    """Fail the test if the command gets as far as reading its data."""
    monkeypatch.setattr("scipy_lifedist.cli._main.read", lambda *_: pytest.fail("work began"))


def fail_with(error, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("scipy_lifedist.cli._models.compare", fail)


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        (FIT, "out.png", PNG),
        (AGING, "out.PDF", b"%PDF"),
        (f"{PLAN} --age 20 --sockets 4 --cost-planned 1 --cost-failure 5", "out.svg", b"<?xml"),
    ],
)
def test_each_command_draws(lifedist, command, name, start):
    text = lifedist(f"{command} --plot {name}").text
    assert f"Wrote the figure to {name}." in text
    assert "replaced" not in text
    assert Path(name).read_bytes().startswith(start)


def test_says_when_it_replaces_a_file(lifedist):
    Path("out.png").write_text("old")
    outcome = lifedist(f"{PLAN} --plot out.png --json")
    assert outcome.json["warnings"] == ["The figure replaced the existing file out.png."]
    assert "replaced" in outcome.err
    assert Path("out.png").read_bytes().startswith(PNG)


def test_a_failed_drawing_leaves_the_old_file(lifedist, monkeypatch):
    def fail(_, file, **__):
        file.write(b"half")
        raise ValueError("No ink.")

    Path("out.png").write_text("old")
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    assert "No ink" in lifedist(f"{PLAN} --plot out.png").error
    assert Path("out.png").read_text() == "old"


@pytest.mark.parametrize("target", ["data.png", "./sub/../data.png", "soft.png", "hard.png"])
def test_never_overwrites_the_input(lifedist, write, no_work, target):
    source = Path(write("data.png", time=[1, 2, 4]))
    before = source.read_bytes()
    os.mkdir("sub")
    os.symlink(source, "soft.png")
    os.link(source, "hard.png")
    assert "is the input file" in lifedist(f"fit data.png --plot {target}").error
    with source.open() as redirected:
        assert "is the input file" in lifedist(f"fit --plot {target}", stdin=redirected).error
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("target", "message"),
    [("out", ".png"), ("out.csv", ".png"), ("no/out.png", "doesn't exist"), ("dir.png", "folder")],
)
def test_a_bad_target_is_refused_before_the_work(lifedist, no_work, target, message):
    os.mkdir("dir.png")
    assert message in lifedist(f"{FIT} --plot {target}").error


def test_matplotlib_is_needed_only_for_a_plot(lifedist, monkeypatch):
    for name in {"matplotlib", *(name for name in sys.modules if name.startswith("matplotlib."))}:
        monkeypatch.setitem(sys.modules, name, None)
    assert [lifedist(command).code for command in (FIT, AGING, PLAN)] == [0, 0, 0]
    outcome = lifedist(f"{FIT} --plot out.png")
    assert "scipy_lifedist[plot]" in outcome.error
    assert outcome.out == ""


@pytest.mark.parametrize(
    ("command", "header", "label"),
    [("fit", "time ($ per $)", "Age ($ per $)"), ("plan --horizon 9", "Km", "Time from now (Km)")],
)
def test_figure_has_the_name_and_unit_of_the_file(
    lifedist, write, tmp_path, command, header, label
):
    name = write("&amp;$x^$.csv", **{header: [1, 2, 4]})
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert lifedist(f"{command} --models expon --resamples 39 --plot out.svg", name).text
    assert {name, label} <= set(ElementTree.parse(tmp_path / "out.svg").getroot().itertext())


def test_names_stay_text(lifedist, write):
    name = write("a\x1b[2J.csv", **{"hours": [1, 2, 4], "x\x1b[31m\x9b\u202e": "abc"})
    for outcome in (
        lifedist("fit --models weibull --resamples 39", name),
        lifedist("fit --models weibull --resamples 39 --json", name),
        lifedist("fit", name, "--time", "\x1b[2J\n"),
        lifedist("fit", name, "--\x1b[2J\n"),
    ):
        shown = outcome.out + outcome.err
        assert "1b[" in shown
        assert shown.replace("\n", "").isprintable()
        assert outcome.err.count("\n") <= 1


@pytest.mark.parametrize(
    ("encoding", "shown"), [("ascii", rb"\xe9\u5bff"), ("cp1252", b"\xe9\\u5bff")]
)
def test_survives_a_narrow_encoding(lifedist, write, monkeypatch, encoding, shown):
    name, stream = write(**{"é寿": [1, 2, 4]}), io.TextIOWrapper(io.BytesIO(), encoding)
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream)
        assert lifedist(f"fit {name} --time 1 --models weibull --resamples 39").code == 0
    assert shown in stream.buffer.getvalue()


def test_progress_shows_only_on_a_terminal(lifedist, monkeypatch):
    assert lifedist(FIT).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    outcome = lifedist(FIT, "--json")
    assert "Fitting: 100%" in outcome.err
    assert outcome.json["fits"]


def test_an_interrupt_is_quiet(lifedist, monkeypatch):
    fail_with(KeyboardInterrupt(), monkeypatch)
    assert lifedist(FIT, "--json") == (130, "", "")


@pytest.mark.skipif(sys.flags.dev_mode, reason="development mode shows the traceback")
def test_a_bug_is_one_line(lifedist, monkeypatch):
    fail_with(TypeError("two\nlines"), monkeypatch)
    outcome = lifedist(FIT)
    assert outcome.code == 1
    assert outcome.err.count("\n") == 1
    assert "TypeError" in outcome.err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe differently")
def test_module_runs_and_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = subprocess.run(
            [sys.executable, "-m", "scipy_lifedist", *FIT.split()],
            cwd=Path(__file__).parents[2],
            stdout=pipe,
            stderr=subprocess.PIPE,
        )
    assert (done.returncode, done.stderr) == (141, b"")


def test_numbers_read_well():
    values = (28703.3, 0.00012345678, 1.5555e54, 2.0)
    assert [number(value) for value in values] == ["28700", "0.0001235", "1.556e+54", "2"]
    assert [percent(value) for value in (1.0, 0.2431, 2e-6)] == ["over 99.9%", "24.3%", "0.0002%"]
    assert with_interval(1000.02, 999.91, 1000.13) == "1000.02 (999.91 to 1000.13)"
