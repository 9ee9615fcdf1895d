"""Pickles one of each thing that a user can store, with its values beside it.

Run it on a checkout of a release: python make_samples.py FOLDER
"""

import json
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import scipy.sparse

import matoptim as mo


def values(stored):
    """Everything that can be read from a stored object, as JSON holds it."""
    if isinstance(stored, mo.Options):
        return {name: values(stored[name]) for name in stored}
    if isinstance(stored, mo.textbook.Solution):
        return [values(part) for part in (*stored, stored.converged, stored.message, stored.evaluations)]
    if hasattr(stored, "names"):
        return {"unpacks": len(stored)} | {name: values(stored[name]) for name in stored.names()}
    if scipy.sparse.issparse(stored):
        return values(stored.toarray())
    if hasattr(stored, "keys"):
        return {name: values(value) for name, value in stored.items()}
    if isinstance(stored, (list, tuple, np.ndarray)):
        return [values(part) for part in stored]
    if callable(stored):
        return stored.__name__
    return repr(float(stored)) if isinstance(stored, float) else stored


def bowl(x):
    return (x[0] - 1) ** 2 + 2 * (x[1] - 2) ** 2, np.array([2 * (x[0] - 1), 4 * (x[1] - 2)])


def gaps(x, *_):
    return np.array([x[0] - 1, 2 * (x[1] - 2)])


def by_algorithm(solver, algorithms, *arguments, **options):
    for algorithm in algorithms.split():
        chosen = {"Display": "off", "Algorithm": algorithm, **options}
        yield f"{solver.__name__} {algorithm}", solver(*arguments, options=chosen)


def samples():
    start, off, history, seen = [0, 0], {"Display": "off"}, mo.History(), []
    box, reflective = ([], [], [], [], [-1, -1], [3, 1]), "trust-region-reflective"
    yield "optimset", mo.optimset(TolX=1e-8, MaxIter=7, GradObj="on", PlotFcns=[mo.optimplotx, "optimplotfval"])
    yield "psoptimset", mo.psoptimset(TolMesh=1e-3, SearchMethod=("searchlhs", 2), PlotFcns=mo.psplotbestf)
    yield "optimoptions", mo.optimoptions("fmincon", Algorithm="sqp", TypicalX=[1, 2], MaxIterations=9)
    yield from by_algorithm(mo.fminunc, "quasi-newton trust-region", bowl, start, GradObj="on")
    yield from by_algorithm(mo.fmincon, f"interior-point sqp active-set {reflective}", bowl, start, *box, GradObj="on")
    yield from by_algorithm(mo.fsolve, "trust-region-dogleg trust-region levenberg-marquardt", gaps, start)
    yield from by_algorithm(mo.lsqnonlin, f"{reflective} levenberg-marquardt interior-point", gaps, start)
    yield from by_algorithm(mo.quadprog, f"interior-point-convex {reflective}", np.eye(2), [1, -2], *box)
    yield "fminsearch", mo.fminsearch(bowl, start, {"OutputFcn": [history, lambda x, v, s: seen.append(v)]}, nargout=2)
    yield "history", history
    yield "optimValues", seen[3]
    yield "fminbnd", mo.fminbnd(np.cos, 0, 6)
    yield "fzero", mo.fzero(np.cos, 1)
    yield "patternsearch", mo.patternsearch(bowl, start, *box, options=off)
    yield "fminimax", mo.fminimax(gaps, start, *box, options=off)
    yield "fgoalattain", mo.fgoalattain(gaps, start, [1, 1], [1, 2], *box, options=off)
    yield "fseminf", mo.fseminf(bowl, start, 1, lambda x, S: ([], [], x[0] - np.ones(3), [[1, 0]]), options=off)
    yield "linprog", mo.linprog([1, -1], *box, off)
    yield "intlinprog", mo.intlinprog([1, -1], 1, *box, options=off)
    yield "bintprog", mo.bintprog([1, -1], options=off)
    yield "lsqlin", mo.lsqlin(np.eye(2), [1, 2], *box, options=off)
    yield "lsqnonneg", mo.lsqnonneg(np.eye(2), [1, -2])
    yield "textbook", mo.textbook.bfgs(lambda x: bowl(x)[0], start)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder, objects = Path(sys.argv[1]), dict(samples())
    values(objects)  # computes the deferred outputs
    pickled = pickle.dumps(objects)
    folder.mkdir(exist_ok=True)
    (folder / "objects.pickle").write_bytes(pickled)
    (folder / "objects.json").write_text(json.dumps(values(pickle.loads(pickled)), separators=(",", ":")) + "\n")
