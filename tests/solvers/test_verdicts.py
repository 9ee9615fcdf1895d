"""The flags of the linear, integer and quadratic solvers, against answers that are known without them."""

import itertools

import numpy as np
import pytest
import scipy.sparse

from matoptim import intlinprog, linprog, lsqlin, lsqnonneg, quadprog

from ..problems import QUIET, quiet

SEEDS = range(12)
every_seed = pytest.mark.parametrize("seed", SEEDS)
QP_OPTIONS = {
    "dense": quiet(),
    "sparse": quiet(LinearSolver="sparse"),
    "active-set": quiet(Algorithm="active-set", ObjectiveLimit=-np.inf),
}
every_solver = pytest.mark.parametrize("solver", ["linprog", *QP_OPTIONS])


def sparse_normal(random, rows, columns):
    return random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 0.7)


def solve_in_wild_units(solver, random, H, f, A, b, Aeq, beq, lb, ub):
    """With every row, variable and the objective in its own unit, from 1e-8 to 1e8. x is turned back."""
    column, row, equal, (weight,) = (10 ** random.uniform(-8, 8, size) for size in (f.size, b.size, beq.size, 1))
    linear = row[:, None] * A * column, row * b, equal[:, None] * Aeq * column, equal * beq, lb / column, ub / column
    if solver == "linprog":
        result = linprog(weight * f * column, *linear, QUIET)
    else:
        scaled = weight * H * np.outer(column, column)
        result = quadprog(scaled, weight * f * column, *linear, options=QP_OPTIONS[solver])
    return result.exitflag, result.x * column if result.x.size else None


def planted(random, *, curved):
    """A program, and an x that meets its optimality conditions by construction."""
    size = int(random.integers(2, 9))
    x = random.normal(size=size) * (random.random(size) < 0.8)
    A, Aeq = sparse_normal(random, random.integers(0, 2 * size), size), sparse_normal(random, size // 3, size)
    is_active = random.random(len(A)) < 0.4
    side = random.integers(-1, 2, size)  # at the lower bound, at neither, or at the upper one
    lb = np.where(side < 0, x, np.where(random.random(size) < 0.5, -np.inf, x - random.uniform(0.5, 50, size)))
    ub = np.where(side > 0, x, np.where(random.random(size) < 0.5, np.inf, x + random.uniform(0.5, 50, size)))
    if not curved:  # rounding in f must not open a ray along a face of optima
        lb, ub = np.maximum(lb, -100), np.minimum(ub, 100)
    root = random.normal(size=(size + 1, size)) * curved
    pulls = A.T @ (is_active * random.uniform(0.1, 2, len(A))) + Aeq.T @ random.normal(size=len(Aeq))
    f = -root.T @ root @ x - pulls - side * random.uniform(0.1, 2, size)
    b = A @ x + ~is_active * random.uniform(0.1, 2, len(A))
    return (root.T @ root, f, A, b, Aeq, Aeq @ x, lb, ub), x


@every_solver
@every_seed
def test_a_planted_optimum_is_found_in_any_units(solver, seed):
    random = np.random.default_rng(seed)
    problem, best = planted(random, curved=solver != "linprog")
    H, f, A, b, Aeq, beq, lb, ub = problem
    exitflag, x = solve_in_wild_units(solver, random, *problem)
    assert exitflag == 1
    assert np.concatenate([A @ x - b, np.abs(Aeq @ x - beq), lb - x, x - ub]).max() < 1e-6
    assert x @ (f + H @ x / 2) == pytest.approx(best @ (f + H @ best / 2), abs=1e-6)
    assert solver == "linprog" or x == pytest.approx(best, abs=1e-5)


@every_solver
@every_seed
def test_a_row_that_contradicts_a_sum_of_the_others_is_seen_in_any_units(solver, seed):
    random = np.random.default_rng(seed)
    (H, f, A, b, Aeq, beq, lb, ub), _ = planted(random, curved=solver != "linprog")
    weights, signed = random.uniform(0, 1, b.size), random.normal(size=beq.size)
    A = np.vstack([A, -weights @ A - signed @ Aeq])
    b = np.append(b, -weights @ b - signed @ beq - 10 ** random.uniform(-4, 0))
    assert solve_in_wild_units(solver, random, H, f, A, b, Aeq, beq, lb, ub) == (-2, None)


@every_solver
@every_seed
def test_a_planted_ray_is_seen_in_any_units(solver, seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 9))
    ray, x = random.normal(size=(2, size))
    across = np.eye(size) - np.outer(ray, ray) / (ray @ ray)
    root, Aeq = random.normal(size=(size, size)) @ across, random.normal(size=(size // 3, size)) @ across
    A = sparse_normal(random, random.integers(0, 2 * size), size)
    A *= -np.sign(A @ ray)[:, None]
    f = random.normal(size=size) @ across - ray * 10 ** random.uniform(-3, 0)
    lb, ub = np.where(ray > 0, x - 1, -np.inf), np.where(ray < 0, x + 1, np.inf)
    assert solve_in_wild_units(solver, random, root.T @ root, f, A, A @ x + 1, Aeq, Aeq @ x, lb, ub) == (-3, None)


@pytest.mark.parametrize("algorithm", ["interior-point", "active-set", "trust-region-reflective", "lsqnonneg"])
@every_seed
def test_a_planted_nonnegative_fit_is_found_in_any_units(algorithm, seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 7))
    C = random.normal(size=(size + 4, size))
    best = random.uniform(0.5, 2, size) * (random.random(size) < 0.6)
    d = C @ best - np.linalg.pinv(C).T @ ((best == 0) * random.uniform(0.1, 1, size))
    column, weight = 10 ** random.uniform(-8, 8, size), 10 ** random.uniform(-8, 8)
    if algorithm == "lsqnonneg":
        result = lsqnonneg(weight * C * column, weight * d)
    else:
        result = lsqlin(weight * C * column, weight * d, lb=np.zeros(size), options=quiet(Algorithm=algorithm))
    assert result.exitflag > 0
    assert result.x * column == pytest.approx(best, abs=1e-5)


@every_seed
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_integer_programs_match_enumeration_in_any_units(seed, form):
    random = np.random.default_rng(seed)
    f, A, Aeq = (random.integers(-9, 10, shape) for shape in (4, (3, 4), (int(seed % 3 == 0), 4)))
    b, beq = random.integers(-2, 18, 3), random.integers(0, 6, len(Aeq))
    lb, ub = random.uniform(-1.5, 1, 4), random.uniform(1, 4, 4)
    grid = np.array(list(itertools.product(range(-1, 4), repeat=4)))
    feasible = grid[np.hstack([grid @ A.T <= b, grid @ Aeq.T == beq, grid >= lb, grid <= ub]).all(axis=1)]
    row, equal, weight = (10 ** random.uniform(-8, 8, (size, 1)) for size in (3, beq.size, 1))
    linear = form(row * A), row[:, 0] * b, equal * Aeq, equal[:, 0] * beq, lb, ub
    result = intlinprog(weight * f, range(1, 5), *linear, options=QUIET)
    assert result.exitflag == (1 if feasible.size else -2)
    if feasible.size:
        assert result.x.tolist() in feasible.tolist()
        assert f @ result.x == (feasible @ f).min()


@every_seed
def test_fixed_charges_match_enumeration_under_any_big_m(seed):
    random = np.random.default_rng(seed)
    size, demand, big = 4, random.uniform(1, 9), 10 ** random.uniform(2, 12)
    prices, charges, capacities = random.uniform(1, 5, size), random.uniform(5, 99, size), random.uniform(3, 9, size)

    def cost(chosen):
        left, total = demand, charges[list(chosen)].sum()
        for index in sorted(chosen, key=lambda index: prices[index]):
            taken = min(left, capacities[index] if seed % 2 else np.inf)
            left, total = left - taken, total + taken * prices[index]
        return total if left <= 0 else np.inf

    best = min(cost(chosen) for count in range(1, 5) for chosen in itertools.combinations(range(size), count))
    A = np.block([[np.eye(size), -big * np.eye(size)], [-np.ones(size), np.zeros(size)]])
    ub = np.append(capacities if seed % 2 else np.full(size, np.inf), np.ones(size))
    b = np.append(np.zeros(size), -demand)
    result = intlinprog(np.append(prices, charges), range(5, 9), A, b, [], [], np.zeros(8), ub, options=QUIET)
    assert (result.exitflag, result.fval) == (1, pytest.approx(best, rel=1e-4))
    assert set(result.x[size:]) <= {0, 1}
    assert (A @ result.x - b).max() <= 1e-6
