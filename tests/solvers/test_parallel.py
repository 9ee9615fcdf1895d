import os
import sys

import joblib
import numpy as np
import pytest

from matoptim import fmincon, fminunc, fsolve, lsqnonlin, patternsearch

from ..problems import quiet


def runs(**options):
    shift = np.array([0.3, -0.7, 0.1])  # so that the functions are closures
    fun, residuals, nonlcon = (
        lambda x: np.sum((x - shift) ** 4 + x * x),
        lambda x: x**3 + x - shift,
        lambda x: (1 - x @ x, []),
    )
    start, options = np.ones(3), quiet(MaxIter=4, **options)
    yield patternsearch(fun, start, options=options | {"UseCompletePoll": True, "Cache": "on"})
    yield fminunc(fun, start, options | {"FinDiffType": "central"})
    yield fmincon(fun, start, nonlcon=nonlcon, options=options)
    yield fsolve(residuals, start, options)
    yield lsqnonlin(residuals, start, options=options)


def assert_equal_to_serial():
    for parallel, serial in zip(runs(UseParallel=True), runs(), strict=True):
        assert np.array_equal(parallel.x, serial.x)
        assert {**parallel.output, "function": None} == {**serial.output, "function": None}


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_parallel_runs_equal_serial_ones_to_the_bit(backend):
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert_equal_to_serial()


def test_the_same_two_workers_serve_the_whole_solve(tmp_path):
    def fun(x):
        (tmp_path / str(os.getpid())).touch()
        return x @ x

    with joblib.parallel_config(n_jobs=2):
        patternsearch(fun, np.ones(4), options=quiet(UseParallel=True, MaxIter=10))
    assert 1 <= len({path.name for path in tmp_path.iterdir()} - {str(os.getpid())}) <= 2


def test_a_workers_exception_reaches_the_caller():
    def fun(x):
        return 0.0 if x[0] == 1 else {}["from the worker"]

    with joblib.parallel_config(n_jobs=2), pytest.raises(KeyError, match="from the worker"):
        fminunc(fun, [1, 1], quiet(UseParallel=True))


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::DeprecationWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_the_same_call_runs_on_a_dask_cluster():
    from dask.distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
        assert_equal_to_serial()
        assert cluster.scheduler.n_tasks > 0


def test_without_joblib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "joblib", None)
    with pytest.raises(ImportError, match=r"matoptim\[parallel\]"):
        fminunc(lambda x: 1 / 0, [1, 1], quiet(UseParallel=True))
