import itertools

import numpy as np
import pytest
from matplotlib import colors, pyplot
from numpy.testing import assert_allclose
from scipy import special, stats

import scipy_lifedist as ld
from tests.plot.reading import labels, line

# Approximately what is left of linear RGB.
VISION = {
    "grey": [[0.2126, 0.7152, 0.0722]] * 3,
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}


def key(figure):
    ax = figure.axes[1]
    return dict(zip(labels(ax), ax.get_legend().get_patches(), strict=True))


def test_ttt_of_data_and_model():
    ax = ld.plot.ttt([1.0, 2.0, 5.0], {"model": ld.weibull(2, scale=7)})
    assert_allclose(line(ax, "data"), [[0, 1 / 3, 2 / 3, 1], [0, 3 / 8, 5 / 8, 1]])
    p, phi = line(ax, "model")
    assert_allclose(phi[:-1], special.erf(np.sqrt(-np.log1p(-p[:-1]))), rtol=1e-8)


@pytest.mark.parametrize("entry", [None, [300] * 70])
def test_ttt_of_an_exponential_stays_on_the_diagonal_under_censoring(entry):
    fans = ld.load_example("genfan")
    ax = ld.plot.ttt(ld.LifeData(fans.time, fans.event, entry=entry), "expon")
    p, phi = line(ax, "expon")
    assert_allclose(phi, p, atol=1e-9)
    assert_allclose(ax.lines[1].get_xydata()[-1], p[-1])
    assert p[-1] < ax.get_xlim()[1] < 0.31


def test_ttt_says_why_there_is_no_curve():
    assert "heavy (infinite mean: no curve)" in labels(ld.plot.ttt({"heavy": stats.fisk(0.8)}))
    with pytest.raises(ValueError, match="needs a failure"):
        ld.plot.ttt(ld.LifeData([1, 2], [0, 0]))


def test_each_cell_of_the_map_has_the_colour_that_the_legend_gives_it(bathtub_map):
    figure = ld.plot.sizer(bathtub_map)
    (mesh,) = figure.axes[1].collections
    drawn, patches = mesh.to_rgba(mesh.get_array()), key(figure)
    # A convex TTT curve is a falling hazard.
    for words, sign in {"hazard falling": 1, "hazard rising": -1, "not significant": 0}.items():
        cells = (bathtub_map.sign == sign) & ~bathtub_map.sparse
        assert cells.any()
        assert np.all(drawn[cells] == patches[words].get_facecolor())
    assert bathtub_map.sparse.any()
    assert np.all(drawn[bathtub_map.sparse, 3] == 0)
    assert figure.axes[1].patches[0].get_hatch() == patches["too few data"].get_hatch() == "////"


def test_family_plot_stands_above_the_map(bathtub_map):
    upper, lower = ld.plot.sizer(bathtub_map).axes
    assert upper.get_position().y0 > lower.get_position().y1
    assert upper.get_xlim() == lower.get_xlim() == (0, 1)
    assert len(upper.lines) == len(bathtub_map.bandwidths) + 2
    assert upper.get_title().replace("\n", " ") == bathtub_map.summary


@pytest.mark.parametrize("vision", VISION)
def test_map_can_be_read_by_lightness_alone(bathtub_map, vision):
    patches = list(key(ld.plot.sizer(bathtub_map)).values())[:3]
    linear = np.array([colors.to_rgb(patch.get_facecolor()) for patch in patches]) ** 2.2
    luminance = linear @ np.transpose(VISION[vision]) @ VISION["grey"][0]
    for dark, light in itertools.pairwise(np.sort(luminance)):
        assert (light + 0.05) / (dark + 0.05) > 1.8


def test_other_maps_have_their_own_words():
    found = ld.sizer(ld.load_example("aarset"), "dmrl", quantile="pointwise")
    assert "mean residual life falling" in key(ld.plot.sizer(found))


def test_sizer_takes_a_pair_of_axes_or_divides_one(bathtub_map):
    figure, (upper, lower, spare) = pyplot.subplots(3)
    assert ld.plot.sizer(bathtub_map, ax=(upper, lower)) is figure
    assert (len(lower.collections), spare.has_data()) == (1, False)
    with pytest.raises(ValueError, match="or 2 to draw on"):
        ld.plot.sizer(bathtub_map, ax=(upper, lower, spare))
    ld.plot.sizer(bathtub_map, ax=spare)
    assert len(figure.axes) == 4
