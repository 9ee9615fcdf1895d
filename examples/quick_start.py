"""Himmelblau's function, as a course script would solve it.

In MATLAB:
    fun = @(x) (x(1)^2 + x(2) - 11)^2 + (x(1) + x(2)^2 - 7)^2;
    [x, fval, exitflag, output] = fminunc(fun, [1, 1], optimset('Display', 'iter'))
"""

from matoptim import fminunc, optimset


def fun(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


x, fval, exitflag, output = fminunc(fun, [1, 1], optimset("Display", "iter"))
print(f"x = {x}, fval = {fval:.4e}, exitflag = {exitflag}")
print(output)
