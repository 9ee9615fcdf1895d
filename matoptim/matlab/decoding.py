"""Text files as people save them."""

import codecs
import contextlib


def _looks_chinese(text: str) -> bool:
    """Western accents also decode as GBK, but as rare characters that swallow the next letter."""
    wide = [character for character in text if not character.isascii()]
    common = [character for character in wide if min(character.encode("gbk")) > 0xA0]
    return 2 * len(common) > len(wide)


def decoded(raw: bytes) -> str:
    """UTF-8, UTF-16, GBK or Windows-1252, with any line ends."""
    head = raw[:2000]
    if raw[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        text = raw.decode("utf-16", "replace")
    elif 4 * max(head[0::2].count(0), head[1::2].count(0)) > len(head):
        text = raw.decode("utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le", "replace")
    else:
        try:
            text = raw.decode("utf-8")
        except UnicodeDecodeError:
            text = raw.decode("cp1252", "replace")
            with contextlib.suppress(UnicodeError):
                text = raw.decode("gbk") if _looks_chinese(raw.decode("gbk")) else text
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
