"""Reading values and faults of layout back from a figure."""

import itertools

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.text import Text


def labels(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def line(ax, label):
    """Return the x and y of the one line that has this label."""
    (found,) = (each for each in ax.lines if each.get_label().replace("\n", " ") == label)
    return found.get_xydata().T


def band(ax):
    """Return the ages and the lower and upper limits of the only band."""
    (area,) = ax.collections
    x, y = np.vstack([path.vertices for path in area.get_paths()]).T
    ages = np.unique(x)
    return ages, *np.array([(y[x == age].min(), y[x == age].max()) for age in ages]).T


def render(figure, monkeypatch):
    """Draw, and return each piece of text as the renderer got it, with its box."""
    drawn, draw_text, draw = [], RendererAgg.draw_text, Text.draw

    def record_string(renderer, gc, x, y, string, prop, angle, ismath=False, mtext=None):
        assert not ismath, string
        drawn[-1][0].append(string)
        draw_text(renderer, gc, x, y, string, prop, angle, ismath, mtext)

    def record_box(text, renderer):
        drawn.append(([], text.get_window_extent(renderer)))
        draw(text, renderer)

    with monkeypatch.context() as patch:
        patch.setattr(RendererAgg, "draw_text", record_string)
        patch.setattr(Text, "draw", record_box)
        FigureCanvasAgg(figure).draw()
    return [(" ".join(strings), box) for strings, box in drawn if "".join(strings).strip()]


def layout_faults(figure, monkeypatch):
    """Return the text that is cut off or that overlaps, and the lines that a legend hides."""
    texts = [(words, box.padded(-1)) for words, box in render(figure, monkeypatch)]
    faults = [
        f"{words!r} is cut off"
        for words, box in texts
        if not all(figure.bbox.contains(*corner) for corner in box.corners())
    ]
    faults += [
        f"{one!r} overlaps {other!r}"
        for (one, box), (other, other_box) in itertools.combinations(texts, 2)
        if box.overlaps(other_box)
    ]
    for ax in figure.axes:
        box = ax.get_legend() and ax.get_legend().get_window_extent()
        for each in ax.lines if box and box.overlaps(ax.bbox) else ():
            if box.count_contains(each.get_transform().transform(each.get_xydata())):
                faults.append(f"the legend hides {each.get_label()!r}")
    return faults
