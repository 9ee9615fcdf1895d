import sys
import types

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import matoptim as mo
from matoptim.reporting.plots import window

from ..methods import METHODS, smooth
from ..problems import QUIET, banana, banana_residuals, disk, quiet


def test_each_ready_plot_shows_its_quantity():
    fields = {"fval": "fval", "funccount": "funccount", "stepsize": "stepsize", "firstorderopt": "firstorderopt"}
    history = mo.History()
    plots = [*(f"optimplot{name}" for name in fields), mo.optimplotconstrviolation, mo.optimplotx]
    result = mo.fmincon(banana, [-1, 2], nonlcon=disk, options=quiet(PlotFcn=plots, OutputFcn=history))
    *series, bars = plt.gcf().axes
    for axes, field in zip(series, [*fields, "constrviolation"], strict=True):
        assert list(axes.lines[0].get_ydata()) == [value for value in history[field] if not np.isnan(value)]
    assert [bar.get_height() for bar in bars.patches] == result.x.tolist()


def test_pattern_search_and_least_squares_have_their_own_plots():
    plots = ["psplotbestf", "psplotmeshsize", "psplotfuncount", "psplotbestx"]
    _, fval, _, output = mo.patternsearch(banana, [0, 0], options=quiet(PlotFcn=plots, MaxIter=20))
    assert [axes.lines[0].get_ydata()[-1] for axes in plt.gcf().axes[:3]] == [fval, output.meshsize, output.funccount]
    resnorm = mo.lsqnonlin(banana_residuals, [0, 0], options=quiet(PlotFcn="optimplotresnorm")).resnorm
    assert plt.gcf().axes[0].lines[0].get_ydata()[-1] == resnorm
    assert len(plt.get_fignums()) == 1


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
def test_every_method_plots_and_records(method):
    history, plot = mo.History(), "psplotbestf" if method.solver == "patternsearch" else "optimplotfval"
    result = method.solve(method.objective(smooth), [0, 1], PlotFcn=plot, OutputFcn=history)
    assert plt.gcf().axes[0].has_data()
    table = pd.DataFrame(history)
    assert (len(table), table.iteration.iloc[0]) == (len(history.x), 0)
    assert np.abs(history.x - result.x).max(axis=1).min() == 0


def test_the_users_plot_draws_in_its_own_axes():
    mo.fminsearch(
        banana, [0, 0], quiet(MaxIter=5, PlotFcns=["optimplotfval", lambda x, *_: plt.plot(*x, ".") and False])
    )
    assert [len(axes.lines) for axes in plt.gcf().axes] == [1, 8]


def test_a_plot_that_cannot_work_is_named():
    with pytest.warns(mo.OptimizationWarning, match="optimplotstepsize has nothing to show"):
        mo.fminsearch(banana, [0, 0], quiet(PlotFcns="optimplotstepsize"))
    with pytest.raises(ValueError, match="psplotbestf is for other solvers"):
        mo.fminsearch(banana, [0, 0], quiet(PlotFcns=mo.psplotbestf))


def test_a_window_is_redrawn_by_the_clock_and_never_without_a_display(monkeypatch):
    draws, clock = [], iter(np.arange(0, 100, 0.01))
    monkeypatch.setattr(FigureCanvasAgg, "draw", lambda self: draws.append(1))
    monkeypatch.setattr(window, "time", types.SimpleNamespace(monotonic=lambda: next(clock)))
    mo.fminsearch(banana, [-1.2, 1], quiet(PlotFcns="optimplotfval"))
    assert not draws
    monkeypatch.setattr(plt, "get_backend", lambda: "widget")
    monkeypatch.setattr(plt, "show", lambda block: None)
    mo.fminsearch(banana, [-1.2, 1], quiet(PlotFcns="optimplotfval"))
    assert 5 <= len(draws) <= 12  # 88 calls, of a hundredth of a second each


def test_a_notebook_gets_one_output_that_is_updated(monkeypatch):
    events = []
    display = lambda figure, display_id: (
        events.append("new") or types.SimpleNamespace(update=lambda _: events.append("update"))
    )
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=display))
    monkeypatch.setattr(plt, "get_backend", lambda: "module://matplotlib_inline.backend_inline")
    plt.figure(window.TITLE)
    mo.fminsearch(banana, [-1.2, 1], quiet(PlotFcns="optimplotfval"))
    assert (events[0], set(events[1:]), plt.get_fignums()) == ("new", {"update"}, [])


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match=r"matoptim\[plot\]"):
        mo.fminsearch(lambda x: 1 / 0, 0, {"PlotFcns": "optimplotx"})
    monkeypatch.undo()


def test_a_history_starts_afresh_and_prints_as_a_table():
    history = mo.History()
    for _ in range(2):
        result = mo.fminsearch(banana, [-1.2, 1], {"OutputFcn": history})
    assert history["funccount"][-1] == result.output.funcCount
    assert (len(str(history).splitlines()), len(repr(history).splitlines())) == (87, 42)


def test_paths_are_drawn_with_the_constraints():
    history = mo.History()
    mo.fmincon(banana, [-1, 1], nonlcon=disk, options=QUIET | {"OutputFcn": history})
    paths = {"solver": history, "by hand": mo.textbook.bfgs(banana, [-1, 1]), "points": [[0, 0], [1, 1]]}
    plain = len(mo.plot_paths(banana, history).collections)
    axes = mo.plot_paths(banana, paths, [1, 1], 1, [1, -1], 0, nonlcon=disk)
    assert [line.get_label() for line in axes.lines] == list(paths)
    assert np.array_equal(axes.lines[0].get_xydata(), history.x)
    assert len(axes.collections) == plain + 2 * 2 + 4  # two more pairs of end marks; the shade and three boundaries
    with pytest.raises(ValueError, match="2 columns"):
        mo.plot_paths(banana, np.ones((4, 3)))
