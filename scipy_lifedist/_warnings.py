"""The package's warnings, and the one way to issue them."""

import os
import sys
import warnings
from types import FrameType

_PACKAGE_DIR = os.path.dirname(__file__) + os.sep


class FitWarning(UserWarning):
    """A fit is usable but doubtful, such as one on the edge of its parameter domain."""


class AccuracyWarning(UserWarning):
    """A numerical result may be less accurate than was asked for or is documented."""


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_DIR):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
