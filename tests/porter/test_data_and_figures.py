"""Data files and figures in ported scripts."""

from pathlib import Path

import matplotlib.pyplot as plt
import openpyxl
import pytest

SAVED = {
    "clean": "1.5,2\n-3,4000\n",
    "header": "time,value\n\n1.5,2\n-3,4000\n\n",
    "decimal commas": "t;v\r\n1,5;2\r\n-3;4000\r\n",
    "quoted": '\ufeff"t","v"\n"1,5","2"\n"-3","4000"',
    "tabs": "1.5\t2\t\r-3\t4e3\t\r",
    "accounts": "t,v\n１.５,2\n(3),4000\n",
    "blanks": "% a note\n  1.5   2\n -3  4000\n",
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_data_as_people_save_it_reads_the_same(text, printed, tmp_path):
    (tmp_path / "d.csv").write_bytes(text.encode())
    code = "load d.csv\nfprintf('%g ', d, readmatrix('d.csv'), csvread('d.csv'), table2array(readtable('d.csv')))"
    assert printed(code) == "1.5 -3 2 4000 " * 4


def test_text_among_numbers_is_warned_about_and_its_row_kept(command, tmp_path):
    (tmp_path / "d.csv").write_text("a,b\nabout 1,2\n3,4\n")
    (tmp_path / "s.m").write_text("fprintf('%g ', readmatrix('d.csv'))")
    _, output, complaints = command("run", "s.m")
    assert (output, "'about 1' in row 1" in complaints) == ("NaN 3 2 4 ", True)


def test_a_missing_or_damaged_file_is_named(command, tmp_path):
    (tmp_path / "bad.mat").write_bytes(b"MATLAB 5.0 but cut")
    (tmp_path / "ragged.txt").write_text("1 2\n3\n")
    for name in ("none.mat", "bad.mat", "ragged.txt"):
        (tmp_path / "s.m").write_text(f"x = load('{name}');")
        status, _, complaints = command("run", "s.m")
        assert (status, f"'{name}'" in complaints.splitlines()[0]) == (1, True)


def test_saved_variables_come_back_whole(printed):
    code = """
    s.a = [1 2i]; s.t = 'text'; c = {1, 'x', s}; m = [true false]; n = int8(3); p(2).q = 1; S = speye(2);
    before = {s, c, m, n, p, S};
    save kept s c m n p S
    clear s c m n p S
    load kept
    fprintf('%d %s %s', isequal(before, {s, c, m, n, p, S}), class(m), class(n))
    """
    assert printed(code) == "1 logical int8"


def test_a_failed_save_leaves_the_old_file_whole(command, tmp_path):
    (tmp_path / "old.txt").write_text("1 2")
    (tmp_path / "s.m").write_text("x = 1; c = {2}; save('old.txt', 'x', 'c', '-ascii')")
    assert (command("run", "s.m")[0], (tmp_path / "old.txt").read_text()) == (1, "1 2")


def test_spreadsheets_open_files_input_and_tables(printed, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in (["name", "mass"], ["a", 1.5], ["b", 2]):
        book.active.append(row)
    book.save(tmp_path / "d.xlsx")
    monkeypatch.setattr("builtins.input", lambda _: "[3; 4]")
    code = """
    mass = xlsread('d.xlsx'); count = input('? ');
    f = fopen('out.txt', 'w'); fprintf(f, '%g\\n', mass); fclose(f);
    disp(table(mass, count))
    """
    assert printed(code).split() == ["mass", "count", "____", "_____", "1.5", "3", "2", "4"]
    assert (tmp_path / "out.txt").read_text() == "1.5\n2\n"


def test_hold_line_specs_colours_and_handles(printed):
    code = """
    plot(1:3); plot([1 2], [3 4; 5 6], 'LineWidth', 2); hold on
    h = plot(1, 2, 'r--o'); h.MarkerSize = 9; set(gca, 'YScale', 'log')
    xlabel('\\alpha_1'); legend('a', 'b'); pause; pause(100)
    fprintf('%g ', get(h, 'Color'), h.XData)
    """
    assert printed(code) == "1 0 0 1 "
    axes = plt.gca()
    assert [line.get_color() for line in axes.lines] == ["#0072BD", "#D95319", "#FF0000"]
    assert (axes.lines[2].get_linestyle(), axes.lines[2].get_markersize(), axes.get_yscale()) == ("--", 9, "log")
    assert (axes.get_xlabel(), len(axes.get_legend().get_texts())) == ("$\\alpha$$_{1}$", 2)


def test_an_unknown_property_warns_once_and_every_figure_is_saved(command, tmp_path):
    (tmp_path / "s.m").write_text(
        "plot(1:2, 'Sparkle', 1); plot(1:2, 'Sparkle', 1); close; fsurf(@(x, y) x * y); print -dsvg out"
    )
    status, _, complaints = command("run", "s.m", "--figures", "all")
    assert (status, complaints.count("sparkle"), len(list(tmp_path.glob("all/*.png")))) == (0, 1, 2)
    assert "<svg" in (tmp_path / "out.svg").read_text()


def test_every_kind_of_plot_draws_without_a_warning(command):
    assert command("run", Path(__file__).parent / "scripts" / "gallery.m") == (0, "", "")
    assert sum(axes.has_data() for axes in plt.gcf().axes) >= 16
