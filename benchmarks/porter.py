"""The porter's speed: a ported loop beside the same loop by hand and in Octave, and the time to port.

python -m benchmarks.porter
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from matoptim import fminsearch, optimset
from matoptim.porter.project import port

from .speed import import_seconds
from .timing import best_times, print_versions

LOOP = """options = optimset('Display', 'off');
total = 0;
for k = 1:20
    f = @(x) 100*(x(2) - x(1)^2)^2 + (k/10 - x(1))^2;
    [x, fval] = fminsearch(f, [-1.2 1], options);
    total = total + x(1);
end
"""
BLOCK = """A{n} = zeros(3, 3);  % block {n}
for i = 1:3
    A{n}(i, :) = [i, i^2, sqrt(i)] / {n};
    if A{n}(i, 1) > 0.5 && i < 3
        s.v{n}(i) = norm(A{n}(i, 2:end));
    end
end
g{n} = @(x) x' * A{n} * x + sum(abs(x));
y{n} = g{n}(ones(3, 1));
fprintf('%d: %.3f\\n', {n}, y{n});
"""


def by_hand():
    options, total = optimset("Display", "off"), 0
    for k in range(1, 21):
        x, _ = fminsearch(
            lambda x, k=k: 100 * (x[1] - x[0] ** 2) ** 2 + (k / 10 - x[0]) ** 2, [-1.2, 1], options, nargout=2
        )
        total += x[0]


def octave_seconds(script):
    """Without its start-up."""
    program = f"best = Inf; for r = 1:3, tic; source('{script}'); best = min(best, toc); end, disp(best)"
    return float(subprocess.run(["octave", "-q", "--eval", program], capture_output=True, check=True).stdout)


def main(folder):
    print_versions()
    loop, short, long = (folder / name for name in ("loop.m", "short.m", "long.m"))
    loop.write_text(LOOP)
    short.write_text("".join(BLOCK.format(n=n) for n in range(1, 101)))
    long.write_text("".join(BLOCK.format(n=n) for n in range(1, 1001)))
    code = compile(port(loop).modules[0].text, "loop", "exec")
    ported, written = best_times(lambda: exec(code, {}), by_hand, rounds=5)
    print("| ratio of times | |\n|---|---|")
    print(f"| a ported loop of fminsearch calls ÷ the loop by hand | {ported / written:.1f} |")
    if shutil.which("octave"):
        print(f"| that loop ÷ Octave on the .m file | {ported / octave_seconds(loop):.2f} |")
    thousand, ten_thousand = best_times(lambda: port(short), lambda: port(long), rounds=1)
    importing = min(import_seconds("import scipy.optimize") for _ in range(3))
    print(f"| porting 1,000 lines ÷ `import scipy.optimize` | {thousand / importing:.1f} |")
    print(f"| porting 10,000 lines ÷ 1,000 | {ten_thousand / thousand:.1f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
