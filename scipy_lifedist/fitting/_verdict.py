"""What the end of a search means: a maximum, an edge, a limit, or no estimate at all."""

import numpy as np
from scipy import optimize
from scipy.stats import FitError

from .._numerics.climb import Objective, Peak, climb
from .._typing import Array
from ..data import LifeData
from ._model import Estimate, Model, UnfittableDataError
from ._space import LIMIT, Axis, Criterion, Space

_NO_WALD = "So there is no Wald error for {}."


def conclude(
    model: Model, data: LifeData, criterion: Criterion, space: Space, peak: Peak, start: Array
) -> Estimate:
    """Turn the highest peak into an estimate, or raise `FitError` saying why there is none."""
    axes, origin = space.axes, dict(zip(space.axes, start, strict=True))
    findings: list[str] = []
    doubtful = False
    while not peak.regular and (edge := _edge_reached(criterion, space, peak)):
        axis, value = edge
        others = np.array([other != axis for other in space.axes])
        space = space.holding(axis, value)
        peak = climb(space.objective(criterion), peak.point[None, others], data.n_units)[0]
        if axis.name == "scale":
            findings.append(f"The support ends at an observation, which sets scale = {value:.6g}.")
        else:
            findings.append(f"The maximum is on the edge {axis.name} = {value:g} of the domain.")
            doubtful = True
    objective = space.objective(criterion)
    loose = np.zeros(len(space.axes), dtype=bool)
    if not peak.regular:
        _refuse_overflow(model, data, space, peak)
        loose = peak.curvatures < 1e-4
    if loose.any() and np.any(peak.curvatures):
        findings.append(_describe_limit(model, data, space, peak, origin, peak.axes[loose]))
        doubtful = True
    elif not peak.regular or (_may_have_kinks(model) and _is_kink(objective, peak)):
        peak, loose = _polish(objective, peak), np.ones_like(loose)
        touching = _support_touches_data(model, data, space.values(peak.point))
        findings.append(
            "The maximum is where an end of the support meets an observation."
            if touching
            else "The likelihood has a corner at its maximum."
        )
        doubtful |= touching
    values = space.values(peak.point)
    factor = _factor(axes, space, peak, values, loose)
    if not findings:
        return Estimate(values, peak.height, factor)
    irregular = [axis.name for axis, row in zip(axes, factor, strict=True) if np.isnan(row[0])]
    message = " ".join([*findings, _NO_WALD.format(", ".join(irregular))])
    status = "boundary" if doubtful else "converged"
    return Estimate(values, peak.height, factor, "mle", status, message, doubtful)


def _factor(axes: tuple[Axis, ...], space: Space, peak: Peak, values: Array, loose: Array) -> Array:
    """Return a square root of the covariance, with NaN for parameters that are held or loose."""
    root = peak.axes.T * np.where(loose, 0, np.abs(peak.curvatures) ** -0.5)
    adrift = np.abs(peak.axes[loose]).sum(axis=0) > 0.05
    factor = np.full((len(axes), max(len(space.axes), 1)), np.nan)
    for axis, row, skip in zip(space.axes, root, adrift, strict=True):
        if not skip:
            factor[axes.index(axis)] = axis.derivative(values[axis.position]) * row
    return factor


def _edge_reached(criterion: Criterion, space: Space, peak: Peak) -> tuple[Axis, float] | None:
    for axis, u in zip(space.axes, peak.point, strict=True):

        def height(value: float, axis: Axis = axis) -> float:
            values = space.values(peak.point)
            values[axis.position] = value
            return float(criterion(list(values))[0])

        for edge in axis.edges:
            on_edge = height(edge)
            if on_edge == np.inf and abs(u) > 10:
                raise FitError(_UNBOUNDED_AT_END)
            # A parameter with no effect is no more on its edge than anywhere else.
            if np.inf > on_edge > peak.height - 1e-6 and not height(
                axis.value(u + 60)
            ) == on_edge == height(axis.value(u - 60)):
                return axis, edge
    return None


_UNBOUNDED_AT_END = (
    "The likelihood has no maximum: it grows without bound as an end of the support nears an "
    'observation. Use `method="mps"`, or fix the parameter that sets that end.'
)


def _refuse_overflow(model: Model, data: LifeData, space: Space, peak: Peak) -> None:
    values = space.values(peak.point)
    quartiles = model.freeze(values).ppf([0.25, 0.75])
    collapsed = not quartiles[1] - quartiles[0] > 1e-7 * abs(quartiles[0])
    if collapsed or not peak.settled or np.abs(peak.point).max() > LIMIT - 15:
        _refuse_single_age(data)
        reached = ", ".join(f"{axis.name} = {values[axis.position]:.3g}" for axis in space.axes)
        raise FitError(
            f"No usable maximum exists for {model.family.name}: the fit was still improving at "
            f"{reached}, as the estimates run off toward overflow. Try another family, or fix a "
            "parameter."
        )


def _refuse_single_age(data: LifeData) -> None:
    earliest, latest = np.maximum(data.lower, data.entry).max(), data.upper.min()
    if earliest <= latest:
        ages = f"{latest:g}" if earliest == latest else f"between {earliest:g} and {latest:g}"
        raise UnfittableDataError(
            f"The likelihood has no maximum: every row agrees with one fixed life, {ages}, so the "
            "spread can't be estimated. Fix the shape, or add failures at other ages."
        )


def _describe_limit(
    model: Model, data: LifeData, space: Space, peak: Peak, origin: dict[Axis, float], flat: Array
) -> str:
    """Name the limit along the flat directions, if the distribution itself settles there."""
    runs, idle = [], []
    for axis, u, share in zip(space.axes, peak.point, np.abs(flat).sum(axis=0), strict=True):
        if share > 0.05 and abs(u - origin[axis]) > 3:
            runs.append(f"{axis.name} -> {axis.upper if u > origin[axis] else axis.lower:g}")
        elif share > 0.05:
            idle.append(axis.name)
    limit = " and ".join(runs)
    here = model.freeze(space.values(peak.point))
    nearby = model.freeze(space.parameters(peak.point + 2 * np.concatenate([flat, -flat])))
    observed = here.cdf(data.upper[data.event].max())
    levels = np.append(observed * np.array([0.25, 0.5, 0.75]), 1 - 1e-4)
    ages, moved = here.ppf(levels), nearby.ppf(levels)
    shift = np.abs(moved - ages).max(axis=0) / (ages[2] - ages[0])
    if not shift[:3].max() < 0.02:
        _refuse_single_age(data)
        if not runs:
            raise FitError(
                f"The data doesn't determine {' and '.join(idle)}: very different distributions "
                "fit it equally well. Fix a parameter, or add observations at other ages."
            )
        raise FitError(
            f"The likelihood of {model.family.name} has no maximum: it keeps rising as {limit}, "
            "where no proper distribution is left. Try another family, or fix a parameter."
        )
    sentences = []
    if runs:
        sentences.append(
            f"The best fit is the limit {limit}, which the estimates only stand in for."
        )
    if idle:
        sentences.append(f"The data doesn't determine {' and '.join(idle)}.")
    if not np.abs(moved[:, 3] - ages[3]).max() < 0.5 * (ages[3] - ages[0]):
        sentences.append(NEVER_FAIL)
    return " ".join(sentences)


NEVER_FAIL = "In it some units never fail, so the mean life and long forecasts mean nothing."


def _may_have_kinks(model: Model) -> bool:
    foreign = model.family._scipy_formula("_pdf") is not None
    return foreign or "loc" not in model.fixed or model.support != (0, np.inf)


def _is_kink(objective: Objective, peak: Peak) -> bool:
    """Tell whether the curvature holds only within the stencil, as it does at a corner."""
    if not len(peak.point):
        return False
    offsets = peak.axes * np.minimum(0.5 / np.sqrt(peak.curvatures), 0.1)[:, None]
    expected = peak.curvatures * (offsets**2).sum(axis=1) / 2
    drops = peak.height - objective(peak.point + np.concatenate([offsets, -offsets]))
    return bool(np.any(drops.reshape(2, -1).max(axis=0) < expected / 5))


def _polish(objective: Objective, peak: Peak) -> Peak:
    """Finish with the simplex method, which needs no derivatives."""
    point = peak.point
    for size in (0.1, 1e-3):
        simplex = point + size * np.vstack([np.zeros(len(point)), np.eye(len(point))])
        options = {"initial_simplex": simplex, "xatol": 1e-9, "fatol": 1e-9, "maxfev": 2000}
        found = optimize.minimize(
            lambda u: -objective(u[None])[0], point, method="Nelder-Mead", options=options
        )
        point = found.x
    return peak._replace(point=point, height=-found.fun)


def _support_touches_data(model: Model, data: LifeData, values: Array) -> bool:
    dist = model.freeze(values)
    ends, extremes = np.array(dist.support()), np.array([data.upper.min(), data.lower.max()])
    touching = np.abs(ends - extremes) <= 1e-6 * np.abs(extremes[1] - extremes[0])
    inward = 1e-9 * (extremes[1] - extremes[0]) * np.array([1, -1])
    steepness = dist.logpdf(ends + inward) - dist.logpdf(ends + 10 * inward)
    if np.any(touching & (steepness > 1e-3)):
        raise FitError(_UNBOUNDED_AT_END)
    return bool(touching.any())
