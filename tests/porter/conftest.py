import matplotlib.pyplot as plt
import pytest

from matoptim import matlab
from matoptim.porter.command import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder. Returns its status, its output and its complaints."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        vars(matlab.shared).clear()
        matlab.format()
        status = main([*map(str, words)])
        return status, *capsys.readouterr()

    yield run
    plt.close("all")


@pytest.fixture
def printed(command, tmp_path):
    """What a script prints. It must run to its end."""

    def run(code, *flags):
        (tmp_path / "script.m").write_text(code, encoding="utf-8")
        status, output, complaints = command("run", "script.m", *flags)
        assert status == 0, complaints
        return output

    return run
