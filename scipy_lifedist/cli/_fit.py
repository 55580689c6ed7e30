"""`lifedist fit`: the ranking, then the best model in plain words."""

import argparse
import importlib
import math
from typing import Any

import numpy as np
from scipy.stats import FitError

from .._typing import Array
from ..data import LifeData
from ..fitting import FitResult
from ..measures import hazard_shape
from ._effort import affordable_samples, can_afford_profiles
from ._figure import Draw
from ._models import ABOUT_EQUAL, about_equal, check_fit, describe_check, is_rejected, rank
from ._report import Report, number, with_interval
from ._source import oldest_age, title

_HAZARD_WORDS = {
    "constant": "constant: a used unit is as good as new",
    "increasing": "increasing: units wear out",
    "decreasing": "decreasing: early failures, and survivors get safer",
    "bathtub": "bathtub: it falls until age {}, then rises",
    "unimodal": "unimodal: it rises until age {}, then falls",
    "other": "it turns at ages {}",
}
_METHOD_WORDS = {"profile": "profile likelihood", "wald": "Wald's method"}


def run(args: argparse.Namespace, data: LifeData, report: Report) -> Draw:
    """Rank the models and describe the best."""
    comparison = rank(args, data, report)
    fit = comparison.best
    shape = hazard_shape(fit.dist)
    best: dict[str, Any] = {
        "name": fit.name,
        "params": _parameters(fit),
        **_lives(fit, args, report),
        "hazard": {"shape": shape.shape, "turning_points": shape.turning_points},
        "goodness_of_fit": check_fit(fit, args, report),
    }
    report.record |= {
        "fits": [each.to_dict() for each in comparison],
        "failed": comparison.failed,
        "best": best,
    }
    report.say()
    report.verbatim(repr(comparison))
    report.say()
    _describe(fit, best, data, report)
    close = sum(about_equal(fit, other) for other in comparison) - 1
    if close:
        others = "1 other model fits" if close == 1 else f"{close} other models fit"
        report.say(f"{others} about as well (AIC within {ABOUT_EQUAL:g}).")
    if is_rejected(best["goodness_of_fit"]):
        report.warn(
            f"The data rejects {fit.name}, though it ranks first. Look at --plot before you rely "
            "on it, or try other --models."
        )

    def draw(figure: Any) -> None:
        plot = importlib.import_module("..plot", __package__)

        plot.summary(comparison, fig=figure, title=title(args))

    return draw


def _estimate(value: Any, low: Any, high: Any, method: str, size: int | None = None) -> Any:
    limited = not (math.isnan(low) or math.isnan(high))
    return {
        "estimate": float(value),
        "low": float(low),
        "high": float(high),
        "method": method if limited else None,
        "n_resamples": size if limited else None,
    }


def _parameters(fit: FitResult) -> dict[str, Any]:
    method = "profile" if can_afford_profiles(fit) else "wald"
    estimates = {}
    for name in fit.free:
        possible = method == "profile" or not math.isnan(fit.se[name])
        limits = fit.confidence_interval(name, method=method) if possible else (math.nan, math.nan)
        estimates[name] = _estimate(fit.params[name], *limits, method)
    return estimates


def _lives(fit: FitResult, args: argparse.Namespace, report: Report) -> dict[str, Any]:
    """Return the mean life and B10, with limits where they can be had."""

    def both(dist: Any, p: Any) -> Array:
        return np.array([math.nan if fit._has_immortal_units else dist.mean(), dist.ppf(p)])

    values, size = both(fit.dist, 0.1), None
    method, low, high = "wald", np.full(2, np.nan), np.full(2, np.nan)
    if not np.isnan(fit.cov).any():
        # A named curve is known to be positive, so its limits are set on the log scale.
        mean = "mrl" if fit.dist.support()[0] >= 0 else lambda dist, _: dist.mean()
        for i, (curve, at) in enumerate([(mean, 0.0), ("ppf", 0.1)]):
            if np.isfinite(values[i]):
                band = fit.band(curve, at, method=method)
                low[i], high[i] = band.low, band.high
    elif size := args.resamples or min(affordable_samples(fit), 199):
        method = "bootstrap"
        try:
            band = fit.band(
                both, 0.1, method=method, n_resamples=size, rng=args.seed, progress=report.progress
            )
            low[:], high[:] = band.low, band.high
        except FitError as error:
            report.warn(f"The mean life and B10 have no intervals. {error}")
    else:
        report.warn(
            "The mean life and B10 have no intervals, as a bootstrap of this many rows is slow. "
            "Ask for it with --resamples 199."
        )
    mean_life, b10 = (_estimate(*row, method, size) for row in zip(values, low, high, strict=True))
    return {"mean_life": None if fit._has_immortal_units else mean_life, "b10": b10}


def _describe(fit: FitResult, best: dict[str, Any], data: LifeData, report: Report) -> None:
    oldest, hazard = oldest_age(data), best["hazard"]

    def figure(item: dict[str, Any]) -> str:
        return with_interval(item["estimate"], item["low"], item["high"])

    def life(item: dict[str, Any] | None, meaning: str = "") -> str:
        if item is None:
            return "none, as some units never fail in this model"
        if not math.isfinite(item["estimate"]):
            return "infinite, as this model's tail is so long"
        past = f"; extrapolated, as the data ends at age {number(oldest)}"
        return figure(item) + meaning + past * (item["estimate"] > oldest)

    turns = ", ".join(map(number, hazard["turning_points"]))
    report.say(f"{'Best model' if len(report.record['fits']) > 1 else 'Model'}: {fit.name}")
    report.table(
        [
            *((name, figure(item)) for name, item in best["params"].items()),
            ("mean life", life(best["mean_life"])),
            ("B10 life", life(best["b10"], ", by which 10% have failed")),
            ("hazard", _HAZARD_WORDS[hazard["shape"]].format(turns)),
            ("fit", describe_check(best["goodness_of_fit"], data)),
            *(("note", note) for note in fit.notes),
        ]
    )
    subjects = {"the parameters": best["params"].values(), "the lives": [best["b10"]]}
    methods = {
        f"{_method_words(item)} for {subject}": None
        for subject, items in subjects.items()
        for item in items
        if item["method"]
    }
    if methods:
        report.say(f"In brackets are 95% intervals: {', and '.join(methods)}.")


def _method_words(item: dict[str, Any]) -> str:
    return _METHOD_WORDS.get(item["method"], f"{item['n_resamples']} bootstrap samples")
