import pytest
from matplotlib.figure import Figure

import scipy_lifedist as ld


def test_page_has_four_panels_and_the_whole_ranking(ranking):
    figure = Figure()
    assert ld.plot.summary(ranking, fig=figure, title="Fans") is figure
    *panels, table = figure.axes
    assert figure.get_suptitle() == "Fans\n70 units in 70 rows: 12 failures, 58 survivors"
    assert [ax.get_ylabel().split(" (")[0] for ax in panels] == [
        *("Fraction surviving", "Fraction failed", "Hazard", "Scaled total time on test")
    ]
    names, cells = [fit.name for fit in ranking], [text.get_text() for text in table.texts]
    assert [cell for cell in cells if cell in names] == names
    assert {f"{fit.aic:.2f}" for fit in ranking} <= set(cells)
    assert any("depends on the unit of time" in cell for cell in cells)
    # The table is the key to the lines.
    swatches = [each.get_color() for each in table.lines[:4]]
    for ax in panels:
        assert [each.get_label() for each in ax.lines[:4]] == names[:4]
        assert [each.get_color() for each in ax.lines[:4]] == swatches


def test_takes_a_figure_or_axes_but_not_both(fans):
    figure = Figure()
    with pytest.raises(ValueError, match="choose one"):
        ld.plot.summary(fans, fig=figure, ax=figure.subplots())
