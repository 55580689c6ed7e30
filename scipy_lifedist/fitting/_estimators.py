"""The estimators behind `fit`, and the checks that an estimate can exist."""

from collections.abc import Sequence

import numpy as np

from .._typing import Array
from ..data import LifeData
from ._location import best_threshold, is_threshold_model, threshold_is_regular
from ._model import LOC, Estimate, Model, UnfittableDataError
from ._moments import match_moments
from ._rows import spacings
from ._search import THOROUGH, Problem
from ._space import make_space
from ._starts import starting_values
from ._verdict import conclude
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
    if method == "mle" and (quick := fit_weibull(model, data)):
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
    peak, start = problem.search(guesses, breadth)
    return conclude(model, problem.data, problem.loglik, problem.space, peak, start)


def _maximise_spacings(
    model: Model, data: LifeData, guesses: Sequence[Array], breadth: int
) -> Estimate:
    found = _maximise(model, spacings(data), guesses, breadth)._replace(method="mps")
    if is_threshold_model(model) and not threshold_is_regular(model, found.values):
        row = model.free.index("loc")
        if not np.isnan(found.factor[row, 0]):
            found.factor[row] = np.nan
            reason = "The density starts so steeply that loc has no Wald standard error."
            found = found._replace(message=f"{found.message} {reason}")
    return found


def _maximise_with_threshold(
    model: Model, data: LifeData, guesses: Sequence[Array], breadth: int
) -> Estimate:
    """Take a local maximum below the first failure; at that failure the likelihood may be inf."""
    problem = Problem(model, data)
    values, on_edge = best_threshold(problem)
    if values is None:
        found = _maximise_spacings(model, data, guesses, breadth)
        reason = (
            f"The likelihood only grows as loc nears the first failure, {data.upper.min():g}, so "
            "this fit is by maximum product of spacings."
        )
        rest = "" if found.message == Estimate._field_defaults["message"] else f" {found.message}"
        return found._replace(message=reason + rest, doubtful=True)
    if not on_edge and (peak := problem.peak_near(values)):
        return conclude(model, problem.data, problem.loglik, problem.space, peak, peak.point)
    loc = values[LOC]
    found = estimate(model.holding("loc", loc), data, "mle", [values], breadth)
    where = "The likelihood is not smooth at its maximum"
    if on_edge:
        where = (
            "The maximum is on the edge loc = 0" if loc == 0 else "The fit improves as loc -> -inf"
        )
    rest = "" if found.message == Estimate._field_defaults["message"] else f" {found.message}"
    return found._replace(
        factor=np.insert(found.factor, model.free.index("loc"), np.nan, axis=0),
        status="boundary" if on_edge else found.status,
        message=f"{where}, so loc has no Wald standard error.{rest}",
        doubtful=on_edge or found.doubtful,
    )


def _check_data(model: Model, data: LifeData, method: str) -> None:
    first, last = data.upper.min(), data.lower.max()
    if first == last and data.is_complete and len(model.free) > 1:
        raise UnfittableDataError(
            f"The data has one distinct value, {first:g}, which can't determine "
            f"{' and '.join(model.free)}. Give at least two distinct times, or fix the shape."
        )
    if "loc" not in model.fixed or model.support[0] != 0 or first > model.fixed["loc"]:
        return
    loc, row = model.fixed["loc"], np.argmin(data.upper)
    if first < loc or data.lower[row] < first:
        raise UnfittableDataError(
            f"Row {row} fails by {first:g}, but the support starts at loc = {loc:g}: fix a "
            "smaller loc, or free it."
        )
    if method == "mps" or (method == "mle" and not _density_at_start_is_finite(model, data)):
        raise UnfittableDataError(
            f"Row {row} is a failure at exactly {first:g}, where the density of "
            f"{model.family.name} can be 0 or infinite, so no estimate exists. If it failed before "
            "the first reading, give it as an interval with `LifeData.from_intervals`; if it was "
            "dead on arrival, count it apart."
        )


def _density_at_start_is_finite(model: Model, data: LifeData) -> bool:
    space = make_space(model, data)
    points = space.points(starting_values(model, space, data))
    *shapes, _, _ = space.parameters(np.concatenate([points - 3, points + 3]))
    return bool(np.isfinite(model.family._logpdf(np.zeros((1, 1)), *shapes)).all())
