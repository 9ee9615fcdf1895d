"""Every solver and algorithm that takes a function, behind one interface.

A problem is given as residuals with their Jacobian. Minimizers get the sum of squares, fzero the first residual.
"""

import attrs
import numpy as np

import matoptim


def _far_constraint(x, S):
    return [], [], np.linspace(0, 1, 5) - 1e3 - 0 * np.ravel(x)[0], [[0.25, 0]]


@attrs.frozen
class Method:
    solver: str
    algorithm: str = ""
    gradient: bool = False

    @property
    def id(self):
        return f"{self.solver} {self.algorithm}".strip()

    @property
    def one_variable(self):
        return self.solver in ("fminbnd", "fzero")

    @property
    def takes_vector(self):
        return self.solver in ("fsolve", "lsqnonlin", "lsqcurvefit", "fminimax", "fgoalattain")

    def objective(self, residuals):
        """The function to hand to this solver."""

        def fun(x, *_):
            with np.errstate(all="ignore"):
                values, jacobian = residuals(np.resize(np.ravel(x, order="F"), 2))
                if self.solver == "fzero":
                    return values[0]
                if self.solver in ("fminimax", "fgoalattain"):
                    return values**2
                return values if self.takes_vector else (values @ values, 2 * values @ jacobian)

        return fun

    def solve(self, fun, x0, **options):
        options = {"Display": "off", "Algorithm": self.algorithm, "GradObj": self.gradient, **options}
        if self in RANDOM_METHODS:
            matoptim.rng(0)
            options = {"MaxStallGenerations" if self.solver == "ga" else "MaxStallIterations": 15, **options}
        first = float(np.ravel(x0)[0])
        arguments = {
            "fminbnd": (first, first + 5),
            "fzero": (first,),
            "fseminf": (x0, 1, _far_constraint),
            "fgoalattain": (x0, [0, 0], [1, 2]),
            "lsqcurvefit": (x0, [0, 1], [0, 0]),
            **dict.fromkeys(("ga", "particleswarm"), (2,)),
        }.get(self.solver, (x0,))
        options = {name: value for name, value in options.items() if not (name == "Algorithm" and value == "")}
        return getattr(matoptim, self.solver)(fun, *arguments, options=options)

    def value(self, result):
        """What the result says that the function returns at x."""
        return result.residual if self.solver.startswith("lsq") else result.fval


def evaluations(result):
    return result.output["funccount" if "funccount" in dict(result.output) else "funcCount"]


METHODS = [
    Method("fminunc", "quasi-newton"),
    Method("fminunc", "trust-region", gradient=True),
    *(Method(name) for name in ("fminsearch", "fminbnd", "fzero")),
    Method("patternsearch", "classic"),
    *(Method("fmincon", name) for name in ("interior-point", "sqp", "active-set")),
    Method("fmincon", "trust-region-reflective", gradient=True),
    *(Method(name, "active-set") for name in ("fminimax", "fgoalattain", "fseminf")),
    *(Method("fsolve", name) for name in ("trust-region-dogleg", "trust-region", "levenberg-marquardt")),
    *(
        Method(solver, name)
        for solver in ("lsqnonlin", "lsqcurvefit")
        for name in ("trust-region-reflective", "levenberg-marquardt", "interior-point")
    ),
]

RANDOM_METHODS = [Method(name) for name in ("ga", "particleswarm", "simulannealbnd")]


def smooth(x):
    """Zero at (1, 2), and in one variable at 1."""
    values = np.array([np.sinh(x[0] - 1), x[1] - 2 + 0.3 * (x[0] - 1) ** 2])
    return values, np.array([[np.cosh(x[0] - 1), 0], [0.6 * (x[0] - 1), 1]])
