% Fit a decay to noisy measurements, and keep the rate within a bound.
rng default
t = (0:0.5:4)';
y = 2*exp(-0.7*t) + 0.02*randn(size(t));

sse = @(p) sum((p(1)*exp(-p(2)*t) - y).^2);
options = optimoptions('fmincon', 'Display', 'iter', 'Algorithm', 'sqp');
[p, fval] = fmincon(sse, [1 1], [], [], [], [], [0 0], [10 5], [], options)

fprintf('half-life = %.2f\n', log(2) / p(2));
