"""Reading .m files and live scripts."""

import zipfile
import zlib
from pathlib import Path
from typing import NoReturn
from xml.etree import ElementTree

from ..matlab.decoding import decoded
from .tree import PortError, Problem

LARGEST_FILE = 2 * 2**20  # bytes of code
LARGEST_DOCUMENT = 20 * 2**20  # bytes, unpacked from a live script
SUFFIXES = ".m", ".mlx"


def _refuse(path: Path, reason: str) -> NoReturn:
    raise PortError(Problem(str(path), 1, reason))


def _live_script(path: Path) -> str:
    """Its code, with its text as comments and its sections as %% lines."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("matlab/document.xml") as member:
            document = member.read(LARGEST_DOCUMENT + 1)
    except (zipfile.BadZipFile, KeyError, zlib.error, EOFError, RuntimeError, NotImplementedError):
        _refuse(path, "this is no live script: it must be a zip with matlab/document.xml.")
    if len(document) > LARGEST_DOCUMENT or "<!DOCTYPE" in decoded(document):
        _refuse(path, f"the live script unpacks to more than {LARGEST_DOCUMENT >> 20} MB, or declares XML entities.")
    try:
        root = ElementTree.fromstring(document)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        _refuse(path, f"the live script is damaged ({error}).")
    for fallback in root.iterfind(".//{*}Fallback"):  # a second copy of its neighbour, for older releases
        fallback.clear()
    lines = []
    for paragraph in root.iterfind(".//{*}p"):
        style = paragraph.find("{*}pPr/{*}pStyle")
        text = "".join(each.text or "" for each in paragraph.iterfind(".//{*}t"))
        if paragraph.find("{*}pPr/{*}sectPr") is not None:
            lines.append("%%")
        if style is not None and "code" in style.attrib.values():
            lines.append(text)
        else:
            lines += [f"% {line}" for line in text.splitlines()]
    return "\n".join(lines).replace("\r\n", "\n")


def read_source(path: Path) -> str:
    try:
        if path.suffix.lower() == ".mlx":
            text = _live_script(path)
        else:
            with path.open("rb") as file:
                raw = file.read(2 * LARGEST_FILE + 4)
            text = decoded(raw) if len(raw) < 2 * LARGEST_FILE + 4 else " " * len(raw)
    except OSError as error:
        _refuse(path, f"the file cannot be read: {error.strerror}.")
    if len(text) > LARGEST_FILE:
        _refuse(path, f"the file has more than {LARGEST_FILE >> 20} MB of text. Keep large data in a data file.")
    if text.count("\0") > 3:
        _refuse(path, "this is a binary file, not MATLAB code.")
    return text.replace("\u00a0", " ")
