"""Lifetime distributions for `scipy.stats`, and the reliability analysis that SciPy lacks."""

import importlib as _importlib
import importlib.util as _util

from ._warnings import AccuracyWarning, FitWarning

__all__ = ["AccuracyWarning", "FitWarning"]

for _name in (
    "distributions",
    "data",
    "hazard",
    "mrl",
    "measures",
    "derived",
    "renewal",
    "fitting",
    "ttt",
):
    if _util.find_spec(f"{__name__}.{_name}"):
        _module = _importlib.import_module(f"{__name__}.{_name}")
        _public = getattr(_module, "__all__", [])
        globals().update({name: getattr(_module, name) for name in _public})
        __all__ += _public
