"""Bytes to text: Unicode as editors save it, or Windows-1252 where the result reads as Western text."""

import codecs
import re
from pathlib import Path

from corrigenda.language.errors import Fault, InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CAPITAL, _SMALL = "À-ÖØ-ÞŒŠŽŸ", "ß-öø-ÿœšž"
_ACCENTED = _CAPITAL + _SMALL
_LETTER = f"A-Za-z{_ACCENTED}"
# Nearly any bytes decode as Windows-1252. These are the traces that other code pages then leave.
_NOT_WESTERN = "|".join(
    (
        "[\ufffd¤¦¨¯¸ˆ˜¢¥]",
        f"[{_ACCENTED}]{{4}}",
        f"[a-z][{_CAPITAL}]",
        # A word of accents alone, unless it is a short one in running text, as à and è are.
        f"(?<![{_LETTER}])(?!(?:[àáåéèíóøÀÁÅÉÈÍÓ]|þá|þó|þú|öö)[ \xa0][^-+*/^=<>])"
        f"[{_ACCENTED}]+(?![{_LETTER}])",
        f"[¡¿](?![{_LETTER}0-9])|£[^ 0-9]|[œŒ][{_ACCENTED}]",
        f"[©®£¶ƒ†‡‰•¼½¾¹³][{_ACCENTED}]|[©®£¶][A-Za-z]|[{_LETTER}][©£¶§‚„¡¿]|[ƒ‚][^ -~]",
        r"[^\x00-\xa0“”‘’«»–—…·×]{5}",
    )
)


def decode(content: bytes, path: Path) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding or "utf-8", "ignore")
    message = f"is damaged {encoding.upper()} text" if encoding else "is not text in UTF-8 or UTF-16"
    if encoding is None:
        text = content.decode("cp1252", "replace")
        trace = re.search(_NOT_WESTERN, text)
        # Where UTF-8 sequences stand beside stray bytes, Windows-1252 would garble the former.
        if not trace and content.decode("utf-8", "ignore").isascii():
            return text
        message += (
            ", nor in Windows-1252. It seems to mix encodings, or to be in another code page, such as GBK, "
            "Big5, Shift-JIS, CP949 or Windows-1251, and which one cannot be told safely"
        )
        before = text[: trace.start()] if trace else before
    line = before.count("\n") + 1
    remedy = "Save it as UTF-8: in the editor's `Save as`, or with `iconv -f GBK -t UTF-8` and its code page."
    raise InputError(Fault(str(path), f"line {line}", 0, message, remedy))
