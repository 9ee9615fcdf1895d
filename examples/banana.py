"""Six methods on Rosenbrock's banana function. With a file name as argument, the figure is saved there."""

import sys

import matplotlib.pyplot as plt

from matoptim import History, fminsearch, fminunc, optimset, patternsearch, plot_paths


def banana(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def with_gradient(x):
    return banana(x), [-400 * (x[1] - x[0] ** 2) * x[0] - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)]


x0 = [-1.9, 2]
methods = {
    "steepest descent": (fminunc, banana, optimset("HessUpdate", "steepdesc", "MaxFunEvals", 600)),
    "DFP": (fminunc, banana, optimset("HessUpdate", "dfp", "MaxFunEvals", 600)),
    "BFGS": (fminunc, banana, optimset()),
    "trust region, with gradient": (fminunc, with_gradient, optimset("Algorithm", "trust-region", "GradObj", "on")),
    "simplex": (fminsearch, banana, optimset()),
    "pattern search": (patternsearch, banana, optimset("ScaleMesh", "off", "MaxIter", 2000)),
}

figure, panels = plt.subplots(2, 3, figsize=(11, 6.6), sharex=True, sharey=True, layout="constrained")
results = {}
for (name, (solver, fun, options)), axes in zip(methods.items(), panels.flat, strict=True):
    history = History()
    x, fval, exitflag, output = solver(fun, x0, options=optimset(options, "OutputFcn", history, "Display", "off"))
    count = output.funccount if solver is patternsearch else output.funcCount
    results[name] = fval, count
    summary = f"{count} evaluations, f = {fval:.2g}" + ("" if exitflag > 0 else " (limit)")
    print(f"{name:28}{summary}")
    plot_paths(banana, history, xlim=(-2.4, 2.6), ylim=(-1, 5), ax=axes)
    axes.set_title(f"{name}\n{summary}", fontsize=10)
    axes.label_outer()

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=90)
else:
    plt.show()
