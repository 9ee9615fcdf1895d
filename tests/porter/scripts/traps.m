% Where MATLAB and Python differ in silence.
a = [1 2 3]; b = a; b(2) = 9; show(a, b)
s.v = a; t = s; t.v(1) = 7; a(3) = 0; show(s.v, t.v)
c = {a}; d = c; d{1}(1) = 5; w = c{1}; w(2) = 8; show(c{1}, d{1}, w)
k = 2; f = @(x) k * x + a(1); k = 3; a(1) = 50; show(f(1))
fs = {}; for k = 1:3, fs{k} = @() k; end, show(fs{1}(), fs{3}())
A = [1 2 3; 4 5 6]; show(A(2), A(5), A(:), A([1 2; 3 4]), A(:, end), A(end), A(end, end-1))
r = 1:4; col = r'; show(r([1; 3]), col([1 3]), r(r > 2), col(col > 2), A(A > 2), r(end:-1:1), r(2:end-1))
g(3) = 1; h = []; h(2, 3) = 1; m = []; m(:, end+1) = [1; 2]; m(:, end+1) = [3; 4]; show(g, h, m)
r(2) = []; A(:, 1) = []; col([1 2]) = []; show(r, A, col)
B = [2 1; 1 3]; v = [1; 2]; show(B * v, B \ v, v' / B, B ^ 2, B ^ -1, B .^ 2, 2 .^ v, v' * v, v * v')
show(-2^2, 2^-1, 2^3^2, -B'^2, 1./v, 1.^v, ~0 + 1, 1:3 + 1, 3 > 2 > 1, -1:1 == 0)
x = 5; show([1 -2], [1 - 2], [x -1], [x - 1], [x' x'], [x ' '], [x (1)])
zero = 0; show(1 / zero, -1 / zero, zero / zero, sqrt(-1), log(-1), (-8)^(1/3), zero^-1, 10^400)
z = 2; for k = 1:12, z = z * z; end, y = 1.5; for k = 1:12, y = y^2; end, show(z, y)
show(round([0.5 1.5 -0.5 2.5]), fix(-1.5), mod(-1, 3), rem(-1, 3), mod(0.3, 0.1), mod(5, 0))
if [1 1 0], show(1), else, show(0), end, if [], show(1), else, show(0), end
for column = [1 2; 3 4], show(column), end
for k = 0:0.5:1, fprintf('%g ', k); end, for k = 5:-2:1, fprintf('%g ', k); end, for k = [], show(k), end
show(max([1 5; 7 2]), sum([1 2 3]), sum([1; 2]), sum([]), max([NaN 2]), min([1 NaN; 0 3], [], 2))
q = 0:0.1:1; show(numel(q), q(end) == 1, numel(0:0.1:0.3), 1:0, 5:-1:6)
fprintf('%d and %d\n', [1 2; 3 4]); fprintf('%5.2f|%-4d|%s|%%\n', pi, 3, 'ab'); fprintf('%d\n', 'a');
word = 'abc'; show(word + 1, word(2), double(word), word == 'b', char(word - 32), ['n' num2str(4)], word')
word(end+1) = 'd'; show(word, (x > 1) + (x > 2), -(x > 1), true + true)
mask = [true false true]; e = [4 5 6]; e(mask) = 0; e(~mask) = e(~mask) * 2; show(e, e(true), e(false))
T = zeros(2, 2, 2); T(:, :, 2) = B; show(T(:, :, 2), T(2, 3), size(T), sum(T, 3), T + [1 2])
show(int8(100) + int8(100), uint8(3) - 5, int32(7) / int32(2), class(int32(1) * 2.5), (1 + 2i)', [1i 2].')
try, e(0), catch, show('no zero'), end, try, e(4), catch, show('too far'), end
n = -1; try, e(n), catch, show('no wrap'), end, try, e(2:5), catch, show('no short slice'), end
lambda = 1; in = 2; sum = 3; range = 4; for k = 1:2, show(lambda + in + sum + range), end
