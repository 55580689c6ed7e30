"""The commands' options, and the checks that need no data."""

import argparse
import math
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .. import __version__
from ..data._examples import EXAMPLES
from ..data._reader import ReadOptions
from ..fitting._model import find_family
from . import _terminal
from ._effort import FEWEST_SAMPLES

STDIN = "-"

_READER_FLAGS = {
    "time": ("COLUMN", "the ages"),
    "event": ("COLUMN", "the status: failed or not"),
    "count": ("COLUMN", "the number of units in each row"),
    "entry": ("COLUMN", "the age when first watched"),
    "lower": ("COLUMN", "in place of --time: the age when last seen working"),
    "upper": ("COLUMN", "in place of --time: the age when first seen failed"),
    "failed": ("WORD", "a status that means failure; may be repeated"),
    "survived": ("WORD", "a status that means still working; may be repeated"),
    "decimal": ("MARK", "the decimal mark, . or ,"),
    "delimiter": ("CHAR", "the character between columns, or tab"),
    "encoding": ("NAME", "the text encoding, such as cp1250"),
    "sheet": ("SHEET", "the sheet of a workbook, by name or by number from 1"),
    "header": ("LINE", "the line of the column names, from 1"),
    "last_line": ("LINE", "the last line of data"),
}


class UsageError(ValueError):
    """A mistake in the arguments."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could mean another option tomorrow.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message.rstrip('.')}. See `{self.prog} --help`.")

    def print_help(self, file: Any = None) -> None:
        _terminal.show(self.format_help().splitlines())


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        _terminal.show([f"lifedist {__version__}"])
        parser.exit()


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Return the options. `file` is None for an example, and `reading` holds the reader's."""
    args = _parser().parse_args(argv)
    if getattr(args, "models", None) is not None:
        _settle_models(args)
    _settle_source(args)
    if args.command == "plan" and (args.cost_planned is None) != (args.cost_failure is None):
        raise UsageError("Give both --cost-planned and --cost-failure, or neither.")
    return args


def _parser() -> _Parser:
    parser = _Parser(
        prog="lifedist",
        description="From a file of lifetimes to a model, a verdict on aging and a plan.",
        epilog="Try: lifedist fit --example components",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in (
        ("fit", "rank lifetime models, and describe the best"),
        ("aging", "find whether, and at which ages, the hazard falls or rises"),
        ("plan", "forecast remaining life, replacements, spares and the best age to replace"),
    ):
        needs = " --horizon T" if name == "plan" else ""
        command = commands.add_parser(
            name,
            prog=f"lifedist {name}",
            usage=f"%(prog)s [FILE | --example NAME]{needs} [options]",
            help=purpose,
            description=f"{purpose.capitalize()}.",
        )
        _add_common(command, with_models=name != "aging")
        if name == "plan":
            _add_plan(command)
        _add_reader(command)
    return parser


def _add_common(command: argparse.ArgumentParser, *, with_models: bool) -> None:
    add = command.add_argument
    add("file", nargs="?", metavar="FILE", help="CSV, TSV, xlsx or a list; - is standard input")
    add(
        "--example",
        type=str.lower,
        choices=EXAMPLES,
        metavar="NAME",
        help=f"a published data set: {', '.join(EXAMPLES)}",
    )
    if with_models:
        add(
            "--models",
            nargs="+",
            action="extend",
            metavar="NAME",
            help="families of this package or of scipy.stats, separated by spaces or commas "
            "(default: all of ours, and expon, gamma, lognorm and fisk)",
        )
    add("--json", action="store_true", help="print strict JSON in place of text")
    add("--plot", metavar="FILE", help="also draw a figure, such as out.png, out.pdf or out.svg")
    add("--seed", type=_whole(0), default=0, metavar="N", help="of random samples (default: 0)")
    add(
        "--resamples",
        type=_whole(FEWEST_SAMPLES),
        metavar="N",
        help="samples for each test or bootstrap (default: what takes a few seconds at most)",
    )


def _add_plan(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the plan", "Times are in the data's unit.").add_argument
    positive = _number(float, lambda value: 0 < value < math.inf, "a positive number")
    age = _number(float, lambda value: 0 <= value < math.inf, "a number, at least 0")
    add("--horizon", type=positive, required=True, metavar="T", help="the period, from now")
    add("--age", type=age, default=0.0, metavar="A", help="of the parts in service (default: 0)")
    add("--sockets", type=_whole(1), default=1, metavar="N", help="parts in service (default: 1)")
    add("--cost-planned", type=positive, metavar="X", help="the cost of a planned replacement")
    add("--cost-failure", type=positive, metavar="Y", help="the whole cost of one after a failure")


def _add_reader(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group(
        "reading a file",
        "Needed only where a message asks for one. A COLUMN is a name, or a number from 1.",
    )
    for name, (metavar, meaning) in _READER_FLAGS.items():
        flag = name.replace("_", "-")
        group.add_argument(
            f"--{flag}",
            action="append" if metavar == "WORD" else "store",
            type=_whole(1) if metavar == "LINE" else str,
            metavar=metavar,
            help=meaning,
        )
        if name in ("event", "count", "entry", "header"):
            group.add_argument(
                f"--no-{flag}", dest=name, action="store_const", const=False, help="there is none"
            )


def _whole(least: int) -> Callable[[str], Any]:
    return _number(int, lambda value: value >= least, f"a whole number, at least {least}")


def _number(kind: type, allowed: Callable[[Any], bool], wanted: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            if allowed(value := kind(text)):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"got {text!r}, but it must be {wanted}")

    return convert


def _settle_models(args: argparse.Namespace) -> None:
    """Split the names, and take back a file's name that argparse gave to --models."""
    *others, last = args.models
    if args.file is None and args.example is None:
        if not all(map(_is_family, _names([last]))):
            if others and _looks_like_file(last):
                args.file, args.models = last, others
        elif os.path.isfile(last):
            raise UsageError(
                f"{last!r} is both a model and a file. Put the file, or - for standard input, "
                "before --models."
            )
    args.models = _names(args.models)
    if not args.models:
        raise UsageError("--models is empty: name at least one, such as weibull.")
    for name in args.models:
        try:
            find_family(name)
        except ValueError as error:
            if _looks_like_file(name):
                raise UsageError(
                    f"--models has {name!r}, which looks like a file. Give one file, and then "
                    "--models with the names of families."
                ) from None
            raise UsageError(f"--models: {error}") from None
    args.models = list(dict.fromkeys(args.models))


def _names(words: Sequence[str]) -> list[str]:
    names = " ".join(words).replace(",", " ").split()
    return [name.lower() if _is_family(name.lower()) else name for name in names]


def _is_family(name: str) -> bool:
    try:
        find_family(name)
    except ValueError:
        return False
    return True


def _looks_like_file(word: str) -> bool:
    has_suffix = "." in word and not _is_family(word.rpartition(".")[2])
    return word == STDIN or has_suffix or os.sep in word or os.path.isfile(word)


def _settle_source(args: argparse.Namespace) -> None:
    given = {name: getattr(args, name) for name in _READER_FLAGS}
    given = {name: value for name, value in given.items() if value is not None}
    try:
        args.reading = ReadOptions(**given, command_line=True)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if args.example is not None:
        if args.file is not None:
            raise UsageError(f"Give the file {args.file!r} or --example, but not both.")
        if given:
            flag = args.reading.spell(*next(iter(given.items())))
            raise UsageError(f"{flag} is for reading a file, so it can't be used with --example.")
    elif args.file is None:
        if _terminal.is_terminal(sys.stdin):
            raise no_data()
        args.file = STDIN


def no_data() -> UsageError:
    """Return the error for a command that was given nothing to read."""
    return UsageError(
        "There is no data. Give a file, pipe one to standard input, or try --example components."
    )
