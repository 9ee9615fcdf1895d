function calls
% Arguments, outputs, shared and lasting variables.
global total
total = 0; add(2); add(3); show(total)
show(counter(), counter(), defaults(1), defaults(1, 2), many(), many(1, 'a', 3))
[p, q] = several(); [~, r] = several(); show(p, q, r, several())
[a, b, c] = listed(); show(a, b, c)
v = [1 2]; w = changed(v); u = same(v); u(1) = 0; show(v, w)
pair = @(x) deal(x, 2 * x); [one, two] = pair(4); show(one, two)
through = @() several(); [one, two] = through(); show(one, two)
show(apply(@sin, 0), apply([7 8], 2), apply(@(x) x^2, 3), feval('defaults', 5), fact(5))
g = inline('x^2 + y', 'x', 'y'); show(g(2, 1))
outer();
for item = {1, 'two', 3}
    switch item{1}
        case 'two', show('text')
        case {1, 2}, show('small')
        otherwise, show('other')
    end
end
try
    error('course:bad', 'value %d is bad', 3);
catch problem
    show(problem.identifier, problem.message)
end
k = 0; while true, k = k + 1; if k < 3, continue, end, break, end, show(k, exist('k', 'var'), exist('nope', 'var'))
end

function add(amount)
global total
total = total + amount;
end

function n = counter()
persistent calls
if isempty(calls), calls = 0; end
calls = calls + 1; n = calls;
end

function y = defaults(x, k)
if nargin < 2, k = 10; end
y = x * k;
end

function n = many(varargin)
n = nargin + 10 * numel(varargin);
end

function [f, g] = several()
f = nargout;
if nargout > 1, g = 20; end
end

function varargout = listed()
for k = 1:nargout, varargout{k} = k^2; end
end

function x = changed(x)
x(1) = 100;
end

function y = same(x)
y = x;
end

function y = apply(f, x)
y = f(x);
end

function y = fact(n)
if n <= 1, y = 1; return, end
y = n * fact(n - 1);
end

function outer()
seen = [];
remember(1); remember(2); show(seen)
    function remember(x)
        seen(end + 1) = x;
    end
end
