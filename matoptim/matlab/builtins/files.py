"""Paths, open files and printing to them."""

import contextlib
import io
import itertools
import math
import os
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..declare import BUILTINS, Gives, Topic, known_pairs, vector, whole
from ..decoding import decoded
from ..delimited import split_fields
from ..errors import MatlabError
from ..formatting import formatted, unescaped
from ..values import Cell, Chars, Strings, Value, is_text, objects, shape_of, text_of, wrap
from .text import number_in

topic = Topic("Files")
_OPEN: dict[int, Any] = {}


def script_path() -> Path:
    return Path(sys.argv[0]).absolute()


def found_file(name: str, *suffixes: str) -> Path:
    """In the current folder, or else beside the script."""
    plain = Path(name.replace("\\", "/"))
    tried = (
        [plain]
        if plain.suffix
        else [*(plain.with_name(plain.name + suffix) for suffix in suffixes if plain.name), plain]
    )
    for path in (*tried, *(script_path().parent / each for each in tried)):
        if path.is_file():
            return path
    raise MatlabError(f"The file '{name}' is not in the current folder, nor beside the script.", "MATLAB:FileNotFound")


def file_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise MatlabError(f"The file '{path}' cannot be read: {error.strerror}.") from None


def write_whole(path: Path, content: bytes) -> None:
    """A failure leaves the old file as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise MatlabError(f"The file '{path}' cannot be written: {error.strerror}.") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


@topic("fopen")
def _fopen(name: Value, mode: Value = "r", *_: Value) -> tuple[int, str]:
    letter = text_of(mode).lower()[0]
    try:
        if letter == "r":
            stream: Any = io.StringIO(decoded(file_bytes(found_file(text_of(name)))))
        else:
            stream = open(text_of(name), letter, encoding="utf-8", buffering=1)  # noqa: SIM115
    except (OSError, MatlabError) as error:
        return -1, str(error)
    number = max(_OPEN, default=2) + 1
    _OPEN[number] = stream
    return number, ""


def _stream(number: Value) -> Any:
    streams = {1: sys.stdout, 2: sys.stderr, **_OPEN}
    if whole(number) not in streams:
        raise MatlabError("Invalid file identifier: fopen could not open the file, or it has been closed.")
    return streams[whole(number)]


@topic("fclose", Gives.NOTHING)
def _fclose(number: Value) -> int:
    for each in list(_OPEN) if is_text(number) else [whole(number)]:
        _stream(each).close()
        del _OPEN[each]
    return 0


@topic("fprintf", Gives.NOTHING)
def _fprintf(first: Value, *rest: Value) -> None:
    if isinstance(first, (str, Chars, Strings)):
        sys.stdout.write(formatted(str(first), rest))
    elif rest:
        _stream(first).write(formatted(text_of(rest[0]), rest[1:]))


@topic("feof", Gives.TRUTH)
def _feof(number: Value) -> bool:
    stream = _stream(number)
    place = stream.tell()
    is_at_end = not stream.read(1)
    stream.seek(place)
    return is_at_end


def _scanned(text: str, template: Value, size: Value = math.inf) -> Value:
    if re.search(r"%\d*[^\ddfgei]", text_of(template)):
        raise MatlabError("Only the numeric conversions of sscanf and fscanf are supported.")
    literals = re.sub(r"%\d*\w|\s", "", unescaped(text_of(template)))
    words = text.translate(dict.fromkeys(map(ord, literals), " ")).split()
    entries = np.array([*itertools.takewhile(lambda x: x == x, map(number_in, words))])
    sizes = vector(size)
    entries = entries[: int(min(sizes.prod(), entries.size))]
    return wrap(entries[:, None] if sizes.size == 1 else entries.reshape(int(sizes[0]), -1, order="F"))


@topic("fscanf", Gives.NUMERIC)
def _fscanf(number: Value, template: Value, size: Value = math.inf) -> Value:
    stream = _stream(number)
    start, text = stream.tell(), stream.read()
    values = _scanned(text, template, size)
    words = list(re.finditer(r"[^\s,;]+", text))[: math.prod(shape_of(values))]
    stream.seek(start + (words[-1].end() if words else 0))
    return values


@topic("textscan")
def _textscan(source: Value, template: Value, *rest: Value) -> Cell:
    given = known_pairs(rest, "textscan", "delimiter headerlines")
    lines = (text_of(source) if is_text(source) else _stream(source).read()).split("\n")[
        whole(given.get("headerlines", 0)) :
    ]
    rows = split_fields("\n".join(lines), unescaped(text_of(given.get("delimiter", ""))) or None)
    fields = [field for row in rows for field in row]
    conversions = re.findall(r"%(\*?)[\d.]*(\w)", text_of(template))
    columns = [
        (letter, fields[place :: len(conversions)]) for place, (skip, letter) in enumerate(conversions) if not skip
    ]
    return Cell(
        objects(
            Cell(objects(c).T) if letter in "sq" else wrap(np.array([*map(number_in, c)])[:, None])
            for letter, c in columns
        )
    )


@topic("exist", Gives.COUNT)
def _exist(name: Value, kind: Value = "") -> int:
    """The porter answers for variables and the script's own functions."""
    if Path(text_of(name)).is_dir() and str(kind) in ("", "file", "dir"):
        return 7
    with contextlib.suppress(MatlabError):
        return 2 * (str(kind) in ("", "file") and bool(found_file(text_of(name))))
    return 5 * (text_of(name) in BUILTINS and str(kind) in ("", "file", "builtin"))


def _fileparts(name: Value) -> tuple[str, ...]:
    folder, file = os.path.split(text_of(name))
    return folder, *os.path.splitext(file)


topic.add("fileparts", _fileparts, Gives.TEXT)
topic.add("sscanf", lambda text, *rest: _scanned(text_of(text), *rest), Gives.NUMERIC)
topic.add("fgetl", lambda number: -1 if _feof(number) else _stream(number).readline().removesuffix("\n"))
topic.add("fgets", lambda number: _stream(number).readline() or -1)
topic.add("frewind", lambda number: _stream(number).seek(0), Gives.NOTHING)
topic.add("fileread", lambda name: decoded(file_bytes(found_file(text_of(name)))), Gives.TEXT)
topic.add(
    "fullfile", lambda *parts: os.sep.join(filter(None, map(text_of, parts))).replace(os.sep * 2, os.sep), Gives.TEXT
)
topic.add("filesep", lambda: os.sep, Gives.TEXT)
topic.add("pwd", os.getcwd, Gives.TEXT)
topic.add("mfilename", lambda full=None: str(script_path().with_suffix("")) if full else script_path().stem, Gives.TEXT)
topic.add("isfile", lambda name: Path(text_of(name)).is_file(), Gives.TRUTH)
topic.add("isfolder", lambda name: Path(text_of(name)).is_dir(), Gives.TRUTH)
topic.add("mkdir", lambda *parts: Path(*map(text_of, parts)).mkdir(parents=True, exist_ok=True), Gives.NOTHING)
