"""Decoding a text file from a user, whichever program saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from porperm._files import PathLike

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN = ["cp1252", "cp850", "mac_roman"]
_CYRILLIC = ["cp1251", "cp866", "koi8_r"]
# The strict page to try, the page to read with, and its letters. Korean shares its bytes with
# Chinese, but only Korean text is all hangul.
_LETTER = "[\u3040-\ud7a3\uff61-\uff9f]"
_EAST_ASIAN = [
    ("euc_kr", "cp949", "[가-힣]{6,}"),
    ("gb2312", "gb18030", "[一-鿿]+"),
    ("shift_jis", "cp932", "[ぁ-ー一-鿿]{3,}"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949"]
# Western text: ASCII, signs, and accents in ones and twos, with no capital inside a word.
# One possessive group would do, but Python before 3.11.5 matches those wrongly.
_WESTERN = re.compile(
    r"[\x00-\x7f\xa0µ²³°±×–—‘’“”€©®½¼¾º«»·§…]+"
    r"|(?!æm\b|(?<=[a-z])[À-Þ]|\b[À-ÿ]{2}\b)[À-ÿœšž]{1,2}(?![À-ÿ])"
)


def read_text(path: PathLike) -> str:
    """The text of a file, without a byte-order mark and with Unix line ends."""
    return read_text_and_guess(path)[0]


def read_text_and_guess(path: PathLike, encoding: str | None = None) -> tuple[str, str | None]:
    """As `read_text`, with the code page that had to be guessed if the file is not Unicode.

    An `encoding` takes the place of the guess. A byte-order mark overrules it.
    """
    data = Path(path).read_bytes()
    guess = None
    try:
        "\n".encode(encoding or "utf-8")
    except (LookupError, UnicodeError):
        raise ValueError(f"{encoding!r} is not an encoding such as gbk, cp1251 or utf-8") from None
    try:
        if known := _wide_or_marked(data) or encoding:
            text = data.decode(known)
        else:
            try:
                text = data.decode("utf-8")
            except UnicodeDecodeError:
                text, guess = _decode_legacy(data)
    except UnicodeDecodeError as error:
        fault = f"not in the encoding {encoding}" if encoding else "damaged or cut off"
        raise ValueError(
            f"{path} is {fault}: byte {error.start} is not {error.encoding} text"
        ) from None
    if "\0" in text:
        raise ValueError(f"{path} is not a text file")
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), guess


def _wide_or_marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4000:2], data[1:4000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _decode_legacy(data: bytes) -> tuple[str, str]:
    text = data.decode("utf-8", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\x80-\ud7ff]", text)) >= len(stray.findall(text)):
        # UTF-8, with a few letters pasted in from elsewhere.
        mended = stray.sub(lambda c: bytes([ord(c[0]) % 256]).decode("cp1252", "replace"), text)
        return mended, "cp1252"
    page = _code_page(b"\n".join([line for line in data.splitlines() if not line.isascii()][:200]))
    return data.decode(page, errors="replace"), page


def _code_page(lines: bytes) -> str:
    # A few words are too little for a statistical guess, so each script has a test of its own.
    # Polish ł and ą are ³ and ¹ in Western text, where they follow m or ft, or open a footnote.
    if re.search(rb"(?![mt])[A-Za-z\xf3][\xb3\xb9][a-z]{2}", lines):
        return "cp1250"
    western = [page for page in _LATIN if not _WESTERN.sub("", lines.decode(page, "replace"))]
    if "cp1252" in western:
        return "cp1252"
    scores = {page: _russian(lines.decode(page, "replace")) for page in _CYRILLIC}
    if any(scores.values()):
        return max(scores, key=scores.__getitem__)
    if western:
        return western[0]
    for page, wider, script in _EAST_ASIAN:
        with suppress(UnicodeDecodeError):
            if re.fullmatch(script, "".join(set(re.findall(_LETTER, lines.decode(page))))):
                return wider
    if re.search("[а-я]{5}", lines.decode("cp1251", errors="replace")):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _russian(text: str) -> int:
    """A score, or 0 if this is not Russian: a wrong page scrambles capitals, letters and signs."""
    runs = re.findall(r"[a-zA-Z]*[^\x00-\x7f№«»\xa0–—]+[a-zA-Z]*", text)
    words = "".join(run for run in runs if re.fullmatch("[А-ЯЁа-яё][а-яё]+|[А-Я]{5,}|мД", run))
    if len(words) < 0.6 * len("".join(runs)):
        return 0
    return len(words) + sum(map(words.lower().count, "оеаинтср"))
