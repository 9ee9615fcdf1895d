"""Errors, timing, input, and the commands that only concern MATLAB's desktop."""

import importlib
import os
import re
import sys
import time

import attrs
import numpy as np

from ..declare import Gives, Topic, is_blank, vector
from ..errors import MatlabError
from ..formatting import formatted, unescaped
from ..subscripts import Block
from ..values import Array, Struct, Value, text_of
from .text import str2num

topic = Topic("Errors, timing and the session")
_IDENTIFIER = re.compile(r"[A-Za-z][\w-]*(:[\w-]+)+")


@attrs.define
class _Session:
    started: float = attrs.field(factory=time.perf_counter)
    warns: bool = True


SESSION = _Session()


def _exception(*arguments: Value) -> MatlabError:
    first = arguments[0]
    if isinstance(first, MatlabError):
        return first
    if type(first) is Struct:
        return MatlabError(text_of(first.message), text_of(vars(first).get("identifier", "")))
    if len(arguments) == 1:
        return MatlabError(text_of(first))
    if _IDENTIFIER.fullmatch(text_of(first)):
        return MatlabError(formatted(text_of(arguments[1]), arguments[2:]), text_of(first))
    return MatlabError(formatted(text_of(first), arguments[1:]))


@topic("error throw rethrow", Gives.NOTHING)
def _error(*arguments: Value) -> None:
    if not is_blank(arguments[0]):
        raise _exception(*arguments)


@topic("assert", Gives.NOTHING)
def _assert(condition: Value, *message: Value) -> None:
    if not condition:
        raise _exception(*message or ["Assertion failed."])


@topic("warning", Gives.NOTHING)
def _warning(*arguments: Value) -> None:
    if text_of(arguments[0]) in ("on", "off"):
        if len(arguments) == 1 or text_of(arguments[1]) == "all":
            SESSION.warns = text_of(arguments[0]) == "on"
    elif SESSION.warns:
        print(f"Warning: {_exception(*arguments).message}", file=sys.stderr)


@topic("tic", Gives.NOTHING)
def _tic(*, nargout: int) -> Value:
    if nargout:
        return np.float64(time.perf_counter())
    SESSION.started = time.perf_counter()
    return None


@topic("toc", Gives.NUMBER)
def _toc(started: Value = None, *, nargout: int) -> Value:
    seconds = time.perf_counter() - float(SESSION.started if started is None else started)
    if nargout:
        return np.float64(seconds)
    print(f"Elapsed time is {seconds:f} seconds.")
    return None


@topic("timeit", Gives.NUMBER)
def _timeit(function: Value) -> Value:
    return np.median(importlib.import_module("timeit").repeat(function, number=1, repeat=5))


@topic("clock", Gives.ARRAY)
def _clock() -> Array:
    now = time.time()
    return Array(np.array([[*time.localtime(now)[:5], now % 60]]))


@topic("etime", Gives.NUMBER)
def _etime(later: Value, earlier: Value) -> Value:
    def seconds(clock: Block) -> Value:
        return time.mktime(time.struct_time((*map(int, clock[:5]), 0, 0, 0, -1))) + clock[5]

    return seconds(vector(later)) - seconds(vector(earlier))


@topic("input")
def _input(prompt: Value, as_text: Value = None) -> Value:
    """A number, a matrix or quoted text. No expression is evaluated."""
    try:
        answer = input(unescaped(text_of(prompt)))
    except EOFError:
        raise MatlabError("input: there is nothing more to read. Type an answer, or pipe one in.") from None
    if as_text is not None:
        return answer
    return answer.strip()[1:-1] if answer.strip()[:1] in ("'", '"') else str2num(answer)


@topic("narginchk", Gives.NOTHING)
def _narginchk(least: Value, most: Value, given: Value) -> None:
    if not least <= given <= most:
        raise MatlabError("Not enough input arguments." if given < least else "Too many input arguments.")


topic.add("MException", _exception)
topic.add("getReport", lambda error, *_: error.message, Gives.TEXT)
topic.add("cputime", lambda: np.float64(time.process_time()), Gives.NUMBER)
topic.add("date", lambda: time.strftime("%d-%b-%Y"), Gives.TEXT)
topic.add("version", lambda: "24.2 (matoptim)", Gives.TEXT)
topic.add("verLessThan", lambda *_: False, Gives.TRUTH)
topic.add("ispc", lambda: os.name == "nt", Gives.TRUTH)
topic.add("isunix", lambda: os.name == "posix", Gives.TRUTH)
topic.add("ismac", lambda: sys.platform == "darwin", Gives.TRUTH)
Topic("Accepted, with nothing to do outside MATLAB's desktop").add(
    "clc home more echo beep commandwindow workspace addpath rmpath genpath pack snapnow", lambda *_: "", Gives.NOTHING
)
topic.add("now", lambda: np.float64(719529 + (time.time() + time.localtime().tm_gmtoff) / 86400), Gives.NUMBER)


@topic("datestr", Gives.TEXT)
def _datestr(day: Value, form: Value = "dd-mmm-yyyy HH:MM:SS") -> str:
    codes = {"yyyy": "%Y", "yy": "%y", "mmm": "%b", "mm": "%m", "dd": "%d", "HH": "%H", "MM": "%M", "SS": "%S"}
    pattern = re.sub("|".join(codes), lambda match: codes[match[0]], text_of(form))
    return time.strftime(pattern, time.gmtime(round((float(day) - 719529) * 86400)))


@topic("diary", Gives.NOTHING)
def _diary(word: Value = "on") -> None:
    if text_of(word) != "off":
        print(
            "Warning: diary is not supported. Redirect the output instead: matoptim run hw.m > log.txt", file=sys.stderr
        )
