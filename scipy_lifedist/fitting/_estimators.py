"""The estimators behind `fit`, and the checks that an estimate can exist."""

from collections.abc import Sequence

import numpy as np

from .._typing import Array
from ..data import LifeData
from ._lindley import fit_lindley
from ._location import best_threshold, is_threshold_model, threshold_is_regular
from ._model import LOC, Estimate, Model, UnfittableDataError
from ._moments import match_moments
from ._rows import occupied, spacings
from ._search import THOROUGH, Problem, has_local_maxima
from ._space import make_space
from ._starts import starting_values
from ._verdict import AT_OBSERVATION, conclude, failure_at_start
from ._weibull import fit_weibull

METHODS = ("mle", "mm", "mps")


def estimate(
    model: Model,
    data: LifeData,
    method: str,
    guesses: Sequence[Array] = (),
    breadth: int = THOROUGH,
) -> Estimate:
    """Estimate the free parameters from rows that all have units. NumPy's warnings must be off."""
    require_failures(data)
    if method == "mle" and (quick := fit_weibull(model, data) or fit_lindley(model, data)):
        return quick
    _check_data(model, data, method)
    if method == "mm":
        return match_moments(model, data, guesses)
    if method == "mps":
        return _maximise_spacings(model, data, guesses, breadth)
    if is_threshold_model(model):
        return _maximise_with_threshold(model, data, guesses, breadth)
    return _maximise(model, data, guesses, breadth)


def require_failures(data: LifeData) -> None:
    """Refuse data in which every unit survived."""
    if not data.n_failures:
        raise UnfittableDataError(
            f"There are no failures among the {data.n_units} units, so the likelihood has no "
            "maximum: it only rises with the life. Check the event column, or wait for failures."
        )


def _maximise(model: Model, data: LifeData, guesses: Sequence[Array], breadth: int) -> Estimate:
    problem = Problem(model, data)
    last = problem.space.axes[-1] if problem.space.axes else None
    if last and last.name == "scale" and last.edges and model.is_well_known and data.is_complete:
        # Without survivors, stretching a bounded support only thins the density at the failures.
        found = _solve(problem.holding("scale", last.edges[0]), guesses, breadth)
        return found.with_irregular(len(model.free) - 1, AT_OBSERVATION)
    return _solve(problem, guesses, breadth)


def _solve(problem: Problem, guesses: Sequence[Array], breadth: int) -> Estimate:
    peak, start = problem.search(guesses, breadth)
    if not has_local_maxima(problem.model) and (not peak.regular or peak.doubtful_axes.any()):
        peak = problem.higher_from_edges(peak)
    return conclude(problem.model, problem.data, problem.loglik, problem.space, peak, start)


def _maximise_spacings(
    model: Model, data: LifeData, guesses: Sequence[Array], breadth: int
) -> Estimate:
    found = _maximise(model, spacings(data), guesses, breadth)._replace(method="mps")
    reasons = {}
    if is_threshold_model(model) and not threshold_is_regular(model, found.values):
        reasons["loc"] = "The density starts too steeply at loc."
    if "scale" in model.free and model.support[1] < np.inf and data.event[np.argmax(data.lower)]:
        reasons["scale"] = "The scale is set by the last failure, near the end of the support."
    found.factor[[model.free.index(name) for name in reasons]] = np.nan
    return found._replace(findings=(*found.findings, *reasons.values()))


def _maximise_with_threshold(
    model: Model, data: LifeData, guesses: Sequence[Array], breadth: int
) -> Estimate:
    """Take a local maximum below the first failure; at that failure the likelihood may be inf."""
    problem = Problem(model, data)
    values, on_edge = best_threshold(problem)
    if values is None and data.n_interval_censored == data.n_failures:
        # Intervals are spacings already, and their likelihood is bounded.
        found = _maximise_spacings(model, data, guesses, breadth)
        reason = f"The best loc is all but at the first failure's inspection, {data.upper.min():g}."
        return found._replace(method="mle", findings=(reason, *found.findings), doubtful=True)
    if values is None:
        found = _maximise_spacings(model, data, guesses, breadth)
        reason = (
            f"The likelihood only grows as loc nears the first failure, {data.upper.min():g}, so "
            "this fit is by maximum product of spacings."
        )
        return found._replace(findings=(reason, *found.findings), doubtful=True)
    if not on_edge and (peak := problem.peak_near(values)):
        return conclude(model, problem.data, problem.loglik, problem.space, peak, peak.point)
    found = estimate(model.holding("loc", values[LOC]), data, "mle", [values], breadth)
    row = model.free.index("loc")
    if not on_edge:
        return found.with_irregular(row, "The likelihood is not a smooth hill in loc.")
    edge = (
        "The best fit is the limit loc -> -inf."
        if values[LOC]
        else "The maximum is on the edge loc = 0."
    )
    return found.with_irregular(row, edge)._replace(status="boundary", doubtful=True)


def _check_data(model: Model, data: LifeData, method: str) -> None:
    first = data.upper.min()
    if len(model.free) > 1 and data.is_complete and first == data.lower.max():
        raise UnfittableDataError(
            f"The data has one distinct value, {first:g}, which can't determine "
            "more than one parameter. Give at least two distinct times, or fix the shape."
        )
    if data.n_interval_censored == data.n_failures:
        _check_inspections(model, data)
    check_support(model, data, method)


def check_support(model: Model, data: LifeData, method: str) -> None:
    """Refuse, by its number, a row with units that the fixed parameters make impossible."""
    if "loc" not in model.fixed:
        return
    loc, (start, end) = model.fixed["loc"], model.support
    lower, upper = data.lower, data.upper
    if data._count is not None:
        lower, upper = np.where(data.count > 0, [lower, upper], [[-np.inf], [np.inf]])
    end = loc + model.fixed.get("scale", np.nan) * end
    if end < np.inf and (beyond := (lower >= end) & (upper > end)).any():
        row = np.argmax(beyond)
        raise UnfittableDataError(
            f"Row {row} reaches {lower[row]:g}, but the support ends at {end:g}: fix a larger "
            "scale, or free it."
        )
    row = np.argmin(upper)
    if start != 0 or upper[row] > loc:
        return
    if lower[row] < loc:
        raise UnfittableDataError(
            f"Row {row} fails by {upper[row]:g}, but the support starts at loc = {loc:g}: fix a "
            "smaller loc, or free it."
        )
    if method == "mps" or (method == "mle" and not _density_at_start_is_finite(model, data)):
        raise failure_at_start(f"Row {row} is", loc)


def _check_inspections(model: Model, data: LifeData) -> None:
    if np.all(data.lower <= data.entry):
        raise UnfittableDataError(
            "Every unit had failed by its first inspection, so the likelihood has no maximum: it "
            "only rises as the life shrinks. Add units that were seen working."
        )
    ages = np.unique(np.concatenate([data.lower, data.upper, data.entry]))
    distinct = int(np.sum((ages > data._origin) & (ages < np.inf)))
    if distinct < len(model.free):
        raise UnfittableDataError(
            f"Inspections at {distinct} distinct age{'s' * (distinct > 1)} can't determine "
            "more parameters than that. Fix a parameter, or inspect at more ages."
        )


def _density_at_start_is_finite(model: Model, data: LifeData) -> bool:
    data = occupied(data)
    space = make_space(model, data)
    points = space.points(starting_values(model, space, data).rows)
    *shapes, _, _ = space.parameters(np.concatenate([points - 3, points + 3]))
    return bool(np.isfinite(model.family._logpdf(np.zeros((1, 1)), *shapes)).all())
