"""`curves`: survival, density, hazard and their like, against age."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._typing import Array, Seed
from ..mrl import empirical_mrl
from . import _canvas
from ._bands import Bands
from ._scene import Sample, Scene, gather
from ._view import age_grid, age_range, ceiling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = {
    "sf": "Fraction surviving",
    "cdf": "Fraction failed",
    "pdf": "Density",
    "hazard": "Hazard",
    "cumhazard": "Cumulative hazard",
    "mrl": "Mean residual life",
}
_SYNONYMS = {"survival": "sf", "reliability": "sf", "density": "pdf"}
_MAX_SURVIVOR_MARKS = 100


def curves(
    models: Any,
    curve: str = "sf",
    *,
    data: Any = None,
    ages: ArrayLike | None = None,
    confidence_level: float | None = 0.95,
    n_resamples: int | None = None,
    rng: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the survival, density, hazard or mean residual life of models, beside the data's.

    Parameters
    ----------
    models : distribution, FitResult, Comparison or life data, or a list or dict of them
        A dict's keys are the labels. Of a comparison the best four are drawn; for more, pass a
        slice of it. A family is fitted to `data`.
    curve : {"sf", "cdf", "pdf", "hazard", "cumhazard", "mrl"}, optional
        ``"survival"``, ``"reliability"`` and ``"density"`` are understood too.
    data : LifeData, CensoredData, array_like, dict of them, or False, optional
        By default the data of the fits. False draws none.
    ages : array_like, optional
        The plot runs from the least of these to the greatest. By default it covers the data, or
        else 99% of each life, on a logarithmic axis if the ages are very skewed.
    confidence_level : float or None, optional
        Of the pointwise bands, or None for no bands. Up to three fits get one each; among more,
        only the first does.
    n_resamples : int, optional
        For a fit whose band needs the bootstrap. By default up to 399, and fewer for large data
        or many parameters. The legend says so if a band would take too long.
    rng : int or numpy.random.Generator, optional
        For the bootstrap. By default a fixed seed, so that a call always draws the same figure.
    ax : matplotlib.axes.Axes, optional
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    The data's curve is the Kaplan-Meier estimate, or Turnbull's for interval-censored data. Its
    density and hazard are averages over bins. Its mean residual life is drawn only if all ages
    are exact and the oldest unit has failed.

    Examples
    --------
    >>> import scipy_lifedist as ld
    >>> ax = ld.plot.curves(ld.fit(ld.weibull, ld.load_example("genfan")))
    >>> ax.get_legend_handles_labels()[1]
    ['weibull', 'weibull: 95% band', 'Kaplan-Meier', 'survivors']
    """
    _canvas.require_matplotlib()
    curve = _checks.choice(curve, "curve", (*_TITLES, *_SYNONYMS))
    scene = gather(
        models,
        None if isinstance(data, bool) else data,
        first_style=_canvas.models_drawn(ax),
        own_data=data is not False,
    )
    bands = Bands(scene, confidence_level, n_resamples, rng)
    span = None if ages is None else _span(ages)
    ax = _canvas.one_axes(ax)
    draw_curves(ax, scene, _SYNONYMS.get(curve, curve), bands, span)
    _canvas.add_legend(ax, scene.title)
    return ax


@np.errstate(all="ignore")
def draw_curves(
    ax: Axes, scene: Scene, curve: str, bands: Bands, span: tuple[float, float] | None = None
) -> None:
    """Draw all but the legend."""
    widen, log = ax.has_data(), ax.get_xscale() == "log"
    if span is None or (log and span[0] <= 0):
        low, high, skewed = age_range(scene, log)
        log |= skewed and not widen
        low, high, _ = age_range(scene, log)
        span = (low, high if span is None else span[1])
    if log:
        ax.set_xscale("log")
    ages, even = age_grid(scene, *span, log)
    heights = []
    for model in scene.models:
        values = getattr(model.dist, curve)(ages)
        label = model.label + (" (infinite)" if np.all(values == np.inf) else "")
        ax.plot(ages, values, label=_canvas.wrapped(label), **_canvas.line_style(model.style))
        heights.append(values if curve in ("sf", "cdf") else ceiling(model, ages, values, even))
    limits = bands.limits(curve, ages)
    estimates = [_estimate(scene, sample, curve) for sample in scene.samples]
    for x, y in estimates:
        inside = y[(x >= span[0]) & (x <= span[1]) & np.isfinite(y)]
        # One narrow bin must not flatten the models.
        most = 2 * np.max(heights) if heights and curve in ("pdf", "hazard") else np.inf
        heights.append(inside if most == np.inf else min(inside.max(initial=0), most))
    bottom, top = _height(curve, heights, limits)
    bands.draw(ax, ages, limits, 0, 1e3 * top)
    for sample, (x, y) in zip(scene.samples, estimates, strict=True):
        _draw_estimate(ax, sample, curve, x, y)
    if ax.get_yscale() == "log":
        ax.set_xlim(*span)
    else:
        _canvas.set_view(ax, span, (bottom, top), widen=widen)
    _canvas.label_axes(ax, "Age", _TITLES[curve])


def _span(ages: ArrayLike) -> tuple[float, float]:
    values = _checks.float_array(ages, "ages")
    _checks.require(np.isfinite(values), values, "ages", "it must be finite")
    if not (values.size and values.min() < values.max()):
        raise ValueError("ages needs two different values: give the first and last, as in (0, 50).")
    return float(values.min()), float(values.max())


def _height(curve: str, heights: list[Any], limits: list[Any]) -> tuple[float, float]:
    """Return the limits of the vertical axis. A band may widen them, but not without end."""
    values = np.hstack([[], *heights])
    edges = np.hstack([[], *(band[1 if curve == "sf" else 2] for band in limits)])
    if curve == "sf":
        values, edges = 1 - values, 1 - edges
    reach = np.nanmax(values, initial=0)
    reach = np.clip(np.nanmax(edges, initial=0), reach, 1.5 * reach) or 1.0
    if curve not in ("sf", "cdf"):
        return 0, 1.06 * reach
    reach = 1 if reach > 0.7 else reach
    return (1 - 1.03 * reach, 1 + 0.03 * reach) if curve == "sf" else (-0.03 * reach, 1.03 * reach)


def _estimate(scene: Scene, sample: Sample, curve: str) -> tuple[Array, Array]:
    """Return the corners of the data's own curve, or none if the data doesn't determine it."""
    observed, data, share = sample.observed, sample.data, scene.survival_at_origin(sample)
    if curve in ("sf", "cdf", "cumhazard"):
        ages, sf = observed.outline()
        kept = _canvas.thinned(ages, sf)
        sf = share * sf[kept]
        return ages[kept], sf if curve == "sf" else 1 - sf if curve == "cdf" else -np.log(sf)
    if len(observed.sf) and curve != "mrl":
        bins = int(np.clip(2 * data.n_failures ** (1 / 3), 1, 40))
        edges, density, hazard = observed.binned(bins)
        return np.repeat(edges, 2)[1:-1], np.repeat(
            share * density if curve == "pdf" else hazard, 2
        )
    outlived = np.any(~data.event & (data.lower == observed.oldest) & (data.count > 0))
    if curve != "mrl" or outlived or data.n_interval_censored:
        return np.empty(0), np.empty(0)
    failures = observed.end[_canvas.thinned(observed.end)]
    just_before = np.maximum(np.nextafter(failures, -np.inf), observed.origin)
    ages = np.append(observed.origin, np.column_stack([just_before, failures]))
    return ages, empirical_mrl(data, ages)


def _draw_estimate(ax: Axes, sample: Sample, curve: str, x: Array, y: Array) -> None:
    observed, data = sample.observed, sample.data
    if not len(x):
        if sample.style is not None:
            ax.plot([], [], " ", label=_canvas.wrapped(sample.describe("no estimate")))
        return
    style: dict[str, Any] = {"color": _canvas.data_colour(sample.style), "zorder": 1.9}
    if sample.style is not None:
        style["gid"] = f"model-{sample.style}"
    name = {"pdf": "data, in bins", "hazard": "data, in bins", "mrl": "data"}.get(curve)
    if name is None and data.n_interval_censored and len(x) < 100:
        # Between inspections the estimate is unknown, and the line only joins what is known.
        style |= _canvas.point_style(sample.style, len(x)) | {"markevery": slice(1, None)}
    label = _canvas.wrapped(sample.describe(name or observed.name))
    ax.plot(x, y, linewidth=1, label=label, **style)
    if name is None and not data.n_interval_censored:
        survivors = np.unique(data.lower[~data.event & (data.count > 0)])
        survivors = survivors[survivors >= observed.origin]
        if 0 < len(survivors) <= _MAX_SURVIVOR_MARKS:
            levels = y[np.searchsorted(x, survivors, side="right") - 1]
            label = "survivors" if sample.label is None else ""
            ax.plot(survivors, levels, "|", markersize=6, label=label, **style)
