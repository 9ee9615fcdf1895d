"""A script with every file that it reaches, from their text to their Python."""

import contextlib
import functools
import itertools
import sys
import textwrap
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import attrs

from ..matlab.builtins.data_files import stored_variables
from ..matlab.builtins.files import found_file
from .code import Names
from .expressions import ExpressionWriter
from .inference import Inference, unknown_parameter
from .parsing import DEEPEST, parse
from .resolving import Resolver, all_functions, declare_functions
from .rewriting import Rewriter
from .scopes import Module, Scope, Variable
from .sources import SUFFIXES, read_source
from .statements import INDENT, Line, StatementWriter
from .tree import Comment, Function, PortError, Problem, Statement, walk

MOST_PASSES = 30  # of the inference; real projects settle within ten
MOST_INLINED = 200_000  # lines of called scripts, counted at each call
_RECURSION = 20 * DEEPEST


@attrs.frozen
class Ported:
    source: Path
    name: str  # of the Python module
    lines: list[Line]

    @property
    def text(self) -> str:
        return "".join(line.text + "\n" for line in self.lines)


@attrs.frozen
class Port:
    modules: list[Ported]  # the entry first
    problems: list[Problem]
    scripts: list[Path]  # those that are called, and so copied into their callers
    needs_arguments: bool  # the entry is a function that cannot run on its own


@contextlib.contextmanager
def deep_recursion() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _RECURSION))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def _is_script(body: list[Statement]) -> bool:
    return not isinstance(next((each for each in body if not isinstance(each, Comment)), None), Function)


def _attach_headings(body: list[Statement]) -> list[Statement]:
    """The comments just above a function go with it, wherever it is moved."""
    kept: list[Statement] = []
    for statement in body:
        if isinstance(statement, Function):
            while kept and isinstance(kept[-1], Comment):
                statement.heading.insert(0, kept.pop().place)
        kept.append(statement)
    return kept


class _Project:
    def __init__(self, entry: Path) -> None:
        self._folder = entry.parent
        self.globals: dict[str, Variable] = {}
        self.modules: dict[Path, Module] = {}
        self.scripts: dict[Path, None] = {}
        self.syntax_problems: list[Problem] = []
        self._open_scripts = [entry]
        self._inlined_lines = 0
        self._texts = functools.cache(read_source)
        self._is_script = functools.cache(lambda path: _is_script(self._parsed(path)))
        searches_below = "addpath" in self._texts(entry)
        folders = [self._folder, self._folder / "private", *(_folders_below(self._folder) if searches_below else ())]
        self._files = {
            path.stem: path
            for folder in reversed(folders)
            for suffix in reversed(SUFFIXES)
            for path in sorted(folder.glob(f"*{suffix}"))
            if path.is_file()
        }

    def _parsed(self, path: Path) -> list[Statement]:
        try:
            return parse(self._texts(path), str(path))
        except PortError as error:
            self.syntax_problems += error.problems
            return []

    @contextlib.contextmanager
    def script_body(self, name: str) -> Iterator[list[Statement] | None]:
        path = self._files.get(name)
        if path is None or path in self._open_scripts or not self._is_script(path):
            yield None
            return
        body = self._parsed(path)
        self._inlined_lines += 1 + max((each.place.line for each in body), default=0)
        if self._inlined_lines > MOST_INLINED:
            raise PortError(
                Problem(
                    str(path), 1, f"the called scripts add up to more than {MOST_INLINED:,} lines. Make them functions."
                )
            )
        self.scripts[path] = None
        self._open_scripts.append(path)
        yield body
        self._open_scripts.pop()

    def data_names(self, file: str) -> list[str]:
        beside = self._folder / file
        path = next((each for each in (beside.with_name(beside.name + ".mat"), beside) if each.is_file()), None)
        return list(stored_variables(path or found_file(file, ".mat")))

    def function(self, name: str, caller: Module) -> Scope | None:
        path = self._files.get(name)
        if path is None or self._is_script(path):
            return None
        module = self.modules.get(path) or self.load(path, is_entry=False)
        caller.reaches[module] = None
        return module.main_function

    def load(self, path: Path, *, is_entry: bool) -> Module:
        body = _attach_headings(self._parsed(path))
        local_functions = {each.name for each in walk(body) if isinstance(each, Function)}
        body = self._rewritten(body, [], local_functions)
        module = self.modules[path] = Module(path, body, is_entry)
        declare_functions(body, module.scope)
        return module

    def _rewritten(self, body: list[Statement], parameters: list[str], local_functions: set[str]) -> list[Statement]:
        body = Rewriter(body, parameters, local_functions, self).block(body)
        for function in body:
            if isinstance(function, Function):
                function.body = self._rewritten(
                    function.body, [each for each in function.parameters if each != "~"], local_functions
                )
        return body

    def resolve(self, entry: Path) -> None:
        self.load(entry, is_entry=True)
        done: set[Path] = set()
        while waiting := [module for path, module in self.modules.items() if path not in done]:
            for module in waiting:
                done.add(module.path)
                Resolver(module.scope, self).resolve(module.body)


def _folders_below(folder: Path) -> list[Path]:
    return [
        path
        for pattern in ("*", "*/*")
        for path in sorted(folder.glob(pattern))
        if path.is_dir() and not path.name.startswith(".")
    ]


def _scopes(module: Module) -> list[Scope]:
    return [module.scope, *all_functions(module.scope), *module.lambdas.values()]


def _is_in_cycle(module: Module) -> bool:
    reached = list(module.reaches)
    for each in reached:
        reached += [further for further in each.reaches if further not in reached]
    return any(module in each.reaches for each in reached if each is not module)


def _needs_arguments(module: Module) -> bool:
    main = module.main_function
    return bool(
        main and any(each.name != "varargin" for each in main.parameters) and not main.words & {"nargin", "exist"}
    )


def _import_lines(names: Names) -> list[str]:
    listed = [f"{name} as matlab_{name}" if names.is_hidden(name) else name for name in sorted(names.imported)]
    if len(line := f"from matoptim.matlab import {', '.join(listed)}") <= 120:
        return [line] if listed else []
    wrapped = textwrap.wrap(" ".join(name.replace(" ", "\0") + "," for name in listed), 116)
    return ["from matoptim.matlab import (", *(f"    {part}".replace("\0", " ") for part in wrapped), ")"]


def _write(module: Module, inference: Inference, problems: set[Problem]) -> Ported:
    names = Names(module)
    writer = StatementWriter(module.scope, ExpressionWriter(names, inference), problems)
    writer.script(module.body)
    others = sorted(
        f"from {each.python_name} import {Names(each).function(cast(Scope, each.main_function))}"
        for each in names.functions
    )
    # Files that call each other can only be imported once their functions are defined.
    early, late = ([], others) if _is_in_cycle(module) else (others, [])
    main = module.main_function
    if main and not _needs_arguments(module):
        call_text = f"{names.function(main)}({'nargout=0' * main.takes_nargout})"
        late = [
            *late,
            'if __name__ == "__main__":',
            INDENT + (f"{names.use('display')}(ans={call_text})" if main.outputs else call_text),
        ]
    head = _import_lines(names) + early
    lines = [
        *map(Line, head),
        *[Line("")] * (bool(head) * (1 + bool(module.scope.functions))),
        *writer.lines,
        *map(Line, late),
    ]
    while lines and not lines[-1].text:
        lines.pop()
    return Ported(module.path, module.python_name, lines)


def _settled(modules: list[Module]) -> tuple[list[Ported], set[Problem]]:
    inference = Inference()
    variables = [variable for module in modules for scope in _scopes(module) for variable in scope.variables.values()]
    for passes in itertools.count():
        inference.has_changed = False
        inference.knows_nothing = passes >= MOST_PASSES
        problems: set[Problem] = set()
        ported = [_write(module, inference, problems) for module in modules]
        if not inference.has_changed:
            # What nothing in the project assigns can be anything: first the parameters, then the rest.
            unset = [each for each in variables if not each.kind.forms]
            for variable in [each for each in unset if each.is_parameter] or unset:
                inference.assign(variable, unknown_parameter(variable))
            inference.has_changed |= not inference.is_settling
            inference.is_settling |= not any(each.is_parameter for each in unset)
        if not inference.has_changed or inference.knows_nothing:
            break
    return ported, problems


def _require_valid_python(ported: Ported) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(ported.text, "<ported>", "exec")
    except (SyntaxError, RecursionError, MemoryError) as error:
        place = ported.lines[min(getattr(error, "lineno", None) or 1, len(ported.lines)) - 1].place
        reason = f"Python cannot hold this ({getattr(error, 'msg', 'it is nested too deeply')}). Simplify or split it."
        raise PortError(
            Problem(place.file if place else str(ported.source), place.line if place else 1, reason)
        ) from None


def port(entry: Path) -> Port:
    """Raises PortError if a file cannot be read or has syntax errors."""
    with deep_recursion():
        project = _Project(entry)
        project.resolve(entry)
        if project.syntax_problems:
            raise PortError(*sorted(set(project.syntax_problems)))
        modules = list(project.modules.values())
        for module in modules:
            module.own_words = {
                name
                for scope in _scopes(module)
                for name in (*(v.name for v in scope.variables.values() if v.owner), *scope.functions)
            }
            module.own_words |= {
                word for word, meaning in module.function_words.items() if isinstance(meaning, Scope)
            } | {module.path.stem} & {word for word in [module.path.stem] if module.main_function}
        ported, problems = _settled(modules)
        for each in ported:
            _require_valid_python(each)
    return Port(ported, sorted(problems), list(project.scripts), _needs_arguments(modules[0]))
