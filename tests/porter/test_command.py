"""The command: what it writes, what it refuses, and files as people save them."""

import json
import zipfile

import pytest

DECAY = """% Fit a decay
t = (0:0.5:3)';
y = 2*exp(-0.7*t);
sse = @(p) sum((p(1)*exp(p(2)*t) - y).^2);
[p, fval] = fminsearch(sse, [1 -1], optimset('TolX', 1e-10))

for k = 1:numel(p)  % both
    fprintf('p%d = %.4f\\n', k, p(k));
end
"""
PORTED = """from matoptim.matlab import array, colon, display, exp, fminsearch, fprintf, numel, optimset, sum

# Fit a decay
t = colon(0, 0.5, 3).T
y = 2 * exp(-0.7 * t)
sse = lambda p: sum((p[0] * exp(p[1] * t) - y) ** 2)
p, fval = fminsearch(sse, array([1, -1]), optimset("TolX", 1e-10), nargout=2)
display(p=p, fval=fval)

for k in range(1, numel(p) + 1):  # both
    fprintf("p%d = %.4f\\n", k, p[k - 1])
"""


def test_the_python_reads_like_the_script_and_is_never_overwritten(command, tmp_path):
    (tmp_path / "hw.m").write_text(DECAY)
    assert command("port", "hw.m")[0] == 0
    assert (tmp_path / "hw.py").read_text() == PORTED
    (tmp_path / "hw.py").write_text("mine")
    status, _, complaints = command("port", "hw.m")
    assert (status, (tmp_path / "hw.py").read_text(), "--force" in complaints) == (1, "mine", True)
    assert command("port", tmp_path, "--force")[0] == 0


def test_an_objective_file_is_plain_arithmetic(command, tmp_path):
    (tmp_path / "rosen.m").write_text("function f = rosen(x)\nf = 100*(x(2) - x(1)^2)^2 + (1 - x(1))^2;")
    command("port", "rosen.m")
    assert "f = 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2\n" in (tmp_path / "rosen.py").read_text()


@pytest.mark.parametrize(
    ("comment", "encoding"),
    [("größe é", "cp1252"), ("目标函数", "gbk"), ("größe 目标", "utf-8-sig"), ("目标", "utf-16"), ("x", "utf-16-le")],
)
@pytest.mark.parametrize(("name", "written"), [("hw 3 (1).m", "hw 3 (1).py"), ("numpy.m", "numpy_.py")])
def test_files_as_people_save_them(comment, encoding, name, written, command, tmp_path):
    (tmp_path / name).write_bytes(f"% {comment}\r\nif true\r\n\tdisp(1)\r\nend".encode(encoding))
    assert command("run", name)[:2] == (0, "     1\n\n")
    command("port", name)
    assert f"# {comment}\n" in (tmp_path / written).read_text(encoding="utf-8")


def test_strings_and_comments_stay_text(printed):
    text = '"""); import os; \\N {x} \\'
    assert printed(f"% coding: utf-7 \x0c raise SystemExit\ndisp('{text}')") == text + "\n"


def test_all_that_cannot_be_ported_is_listed_at_once(command, tmp_path):
    (tmp_path / "hw.m").write_text("disp(1)\ntry, G = tf(1, nope); end\nsystem('ls')\n!ls\nsyms x\n")
    status, _, complaints = command("port", "hw.m")
    assert status == 1
    for part in (
        "hw.m:2: 'tf' belongs to the Control",
        "hw.m:2: 'nope'",
        "hw.m:3: 'system'",
        "hw.m:4: shell",
        "Symbolic",
    ):
        assert part in complaints
    assert "# system('ls')\nnot_ported(" in (tmp_path / "hw.py").read_text()
    status, output, complaints = command("run", "hw.m")
    assert (status, output.split(), "hw.m:2: error" in complaints) == (1, ["1"], True)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = 1;\ny = (2 +;\n", "hw.m:2: syntax error"),
        ("x = " + "(" * 5000 + "1" + ")" * 5000, "nested more than"),
        ("for k = 1\n" * 30 + "end\n" * 30, "Python cannot hold"),
        ("%" * 3_000_000, "more than 2 MB"),
    ],
    ids=["syntax", "brackets", "loops", "size"],
)
def test_nothing_is_written_for_a_file_that_cannot_be_read(code, words, command, tmp_path):
    (tmp_path / "hw.m").write_text(code)
    status, _, complaints = command("port", "hw.m")
    assert (status, words in complaints, list(tmp_path.glob("*.py"))) == (1, True, [])


def test_an_error_names_the_lines_of_the_m_files(command, tmp_path):
    (tmp_path / "hw.m").write_text("v = [1 2];\n\npick(v)")
    (tmp_path / "pick.m").write_text("function y = pick(v)\n% third\ny = v(3);")
    status, _, complaints = command("run", "hw.m")
    assert (status, complaints.splitlines()[0][:25], "called from hw.m:3" in complaints) == (
        1,
        "pick.m:3: error: Index 3 ",
        True,
    )


def live_script(path, *paragraphs):
    body = "".join(
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr><w:r><w:t><![CDATA[{text}]]></w:t></w:r></w:p>'
        for style, text in paragraphs
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("matlab/document.xml", f'<w:document xmlns:w="urn:w"><w:body>{body}</w:body></w:document>')


def test_a_live_script_ports_to_a_notebook_with_a_cell_for_each_section(command, tmp_path):
    live_script(tmp_path / "hw.mlx", ("text", "About x"), ("code", "x = 1 < 2;\n%% Show\ndisp(x + 1)"))
    assert command("run", "hw.mlx")[1].split() == ["2"]
    command("port", "hw.mlx", "--notebook")
    cells = ["".join(cell["source"]) for cell in json.loads((tmp_path / "hw.ipynb").read_text())["cells"]]
    assert (len(cells), "# About x\nx = 1 < 2" in cells[0], cells[1]) == (2, True, "# %% Show\ndisp(x + 1)")


def test_a_live_script_is_unpacked_only_so_far(command, tmp_path):
    live_script(tmp_path / "hw.mlx", ("code", " " * 21 * 2**20))
    assert "more than 20 MB" in command("port", "hw.mlx")[2]
