"""The matoptim command."""

import argparse
import codecs
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..matlab.builtins.figures.canvas import finish_figures
from ..matlab.builtins.files import write_whole
from ..matlab.errors import MatlabError
from .notebooks import notebook_text
from .project import Port, port
from .running import run
from .sources import SUFFIXES
from .tree import PortError, Problem


def _arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="matoptim", description="Port MATLAB course scripts to Python, or run them.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    porting = commands.add_parser("port", help="write a .py for a script and for each .m file that it reaches")
    porting.add_argument("sources", nargs="+", type=Path, metavar="FILE", help="a .m or .mlx file, or a folder of them")
    porting.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="where to write; by default beside the script"
    )
    porting.add_argument("--force", action="store_true", help="overwrite files that exist")
    porting.add_argument(
        "--notebook", action="store_true", help="write a script as .ipynb, with a cell for each section"
    )
    running = commands.add_parser("run", help="port a script in memory, and run it")
    running.add_argument("source", type=Path, metavar="FILE")
    running.add_argument("--figures", type=Path, metavar="DIR", help="save all figures there instead of showing them")
    return parser.parse_args(words)


def _report(*lines: object) -> None:
    sys.stdout.flush()
    for line in lines:
        print(line, file=sys.stderr)


def _entries(source: Path) -> list[Path]:
    if source.is_dir():
        found = sorted(
            path
            for path in source.iterdir()
            if path.suffix.lower() in SUFFIXES and path.is_file() and path.name[0] != "."
        )
        if not found:
            raise PortError(Problem(str(source), 1, "the folder holds no .m or .mlx file."))
        return found
    source = source if source.suffix or source.exists() else source.with_suffix(".m")
    if source.suffix.lower() not in SUFFIXES:
        raise PortError(Problem(str(source), 1, "the file's name must end in .m or .mlx."))
    return [source]


def _ports(entries: list[Path]) -> dict[Path, Port]:
    ports, failures = {}, list[Problem]()
    for entry in entries:
        try:
            ports[entry] = port(entry)
        except PortError as error:
            failures += error.problems
    if failures:
        raise PortError(*sorted(set(failures)))
    return ports


def _planned_files(given: argparse.Namespace) -> tuple[dict[Path, str], list[Problem]]:
    entries = [entry for source in given.sources for entry in _entries(source)]
    ports = _ports(entries)
    # A called script may use its caller's variables, so what it lacks on its own is no problem.
    called = {script for each in ports.values() for script in each.scripts}
    problems = {problem for entry, each in ports.items() if entry not in called for problem in each.problems}
    ports |= _ports(sorted(called - ports.keys()))
    files: dict[Path, str] = {}
    sources: dict[Path, Path] = {}
    reached = [(entry, module) for entry, each in ports.items() for module in each.modules[1:]]
    # A file that is ported on its own expects any caller, so that port wins.
    for entry, module in [*reached, *((entry, each.modules[0]) for entry, each in ports.items())]:
        is_notebook = (
            given.notebook and module.source in entries and all(module.source != each.source for _, each in reached)
        )
        path = (given.output or entry.parent) / (module.name + (".ipynb" if is_notebook else ".py"))
        if sources.setdefault(path, module.source) != module.source:
            raise PortError(Problem(str(module.source), 1, f"it and {sources[path]} would both be written to {path}."))
        files[path] = notebook_text(module) if is_notebook else module.text
    return files, sorted(problems)


def _port(given: argparse.Namespace) -> int:
    files, problems = _planned_files(given)
    for path in files:
        path.parent.mkdir(parents=True, exist_ok=True)
    existing = [path for path in files if path.is_dir() or (os.path.lexists(path) and not given.force)]
    if existing:
        _report(*(f"{path} exists. Nothing was written; --force overwrites files." for path in existing), *problems)
        return 1
    for path, text in files.items():
        write_whole(path, text.encode())
        print(f"wrote {path}")
    _report(*problems)
    return int(bool(problems))


def _run(given: argparse.Namespace) -> int:
    if given.source.is_dir():
        raise PortError(Problem(str(given.source), 1, "this is a folder. Name the script to run."))
    ported = port(_entries(given.source)[0])
    _report(*ported.problems)
    if ported.needs_arguments:
        raise PortError(Problem(str(given.source), 1, "this function needs arguments. Run the script that calls it."))
    if given.figures:
        os.environ["MPLBACKEND"] = "Agg"
    _, failure = run(ported, given.figures)
    _report(*filter(None, [failure]))
    finish_figures()
    return int(bool(failure))


def main(words: Sequence[str] | None = None) -> int:
    given = _arguments(words)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ascii = codecs.lookup(stream.encoding).name == "ascii"  # what an unset locale gives
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="replace")
    try:
        return _port(given) if given.command == "port" else _run(given)
    except (PortError, MatlabError, ImportError, OSError) as error:
        _report(error)
        return 1
    except KeyboardInterrupt:
        return 130
