"""From bytes to text. Only a byte-order mark or valid UTF-8 is certain; any other reading is reported."""

import codecs
import re
import unicodedata

from hazop_app.formats.reading.sheet import UnreadableError

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift-JIS)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# The accented letters of each language that a Latin code page serves. A text keeps to one language's.
_ALPHABETS = {
    "cp1252": ["äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúüª", "àèéìòù", "áâãàçéêíóôõú", "åäöé", "æøåé", "áðéíóúýþæö"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıi̇öşüâ"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"],
}
_ALPHABETS |= {"mac_roman": _ALPHABETS["cp1252"], "cp850": _ALPHABETS["cp1252"]}
_SIGNS = "\xa0°±²³µ·×÷§©®™€£¥«»‘’“”„–—…•¿¡½¼¾º"
# The letters that make up about half of any text in the script.
_COMMON_LETTERS = {
    "cp1251": "оеаинтс",
    "cp1253": "αοιετσνη",
    "cp1255": "יוהלמאתר",
    "cp1256": "اليمونرت",
    "cp874": "านรอกเงม่้ั",
}
# The byte ranges of each standard's punctuation, kana and first level of characters.
_COMMON_PAIRS = {
    "cp932": [(0x8140, 0x8396), (0x889F, 0x9872)],
    "gb18030": [(0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)],
    "cp950": [(0xA140, 0xC67E)],
    "cp949": [(0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)],
}


def decode(content: bytes, chosen: str = "") -> tuple[str, str, bool]:
    """The text, its encoding, and whether that is certain."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return _strictly(content[len(mark) :], encoding).lstrip("\ufeff"), encoding, True
    if chosen:
        if chosen not in ENCODINGS:
            raise UnreadableError(f"The encoding is one of {', '.join(ENCODINGS)}.")
        return _strictly(content, chosen), chosen, True
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(content[:4000]) // 50:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return _strictly(content, encoding), encoding, True
    if b"\x00" in content.rstrip(b"\x00"):
        raise UnreadableError("This is not a text file or a spreadsheet of a kind that can be read.")
    if _is_mostly_utf8(content):
        return _strictly(content, "utf-8"), "utf-8", True
    sample = b"\n".join(line for line in content.splitlines()[:5000] if not line.isascii())[:100_000]
    sample = sample.rpartition(b"\n")[0] if len(sample) == 100_000 else sample
    for encoding in sorted([*_ALPHABETS, *_COMMON_PAIRS, *_COMMON_LETTERS], key=lambda name: -_fit(sample, name)):
        try:
            return content.decode(encoding), encoding, False
        except UnicodeDecodeError:
            continue
    raise UnreadableError("The text is in no encoding that can be read. Save it as “CSV UTF-8”.")


def _is_mostly_utf8(content: bytes) -> bool:
    """One stray byte must be reported, not turn every other letter into a code page's."""
    text = content.decode(errors="replace")
    stray = text.count("\ufffd") - content.count("\ufffd".encode())
    return not stray or len(text) - len(text.encode("ascii", "ignore")) >= 6 * stray


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableError(f"Line {line} is not valid {ENCODINGS.get(encoding, encoding)}.") from None


def _fit(sample: bytes, encoding: str) -> float:
    """From 0 to about 1: how much of what is not ASCII reads as ordinary text in this encoding."""
    try:
        text = sample.decode(encoding)
    except UnicodeDecodeError:
        return -1
    foreign = re.findall("[^\x00-\x7f]", text)
    if not foreign:
        return 0
    # Latin letters stand among ASCII ones; those of other scripts stand in runs of their own.
    in_runs = sum(map(len, re.findall("[^\x00-\x7f]{3,}", text))) / len(foreign)
    in_words = len(re.findall("(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])", text)) / len(foreign)
    if encoding in _ALPHABETS:
        misplaced = len(re.findall("(?<=[a-z])[³¹¿¥£«»±·×÷™•„¾½¼§©®](?=[a-z])", text))
        misplaced += sum(letter.isupper() for letter in re.findall("(?<=[a-z])[^\x00-\x7f]", text))
        known = max(sum(char.lower() in letters + _SIGNS for char in foreign) for letters in _ALPHABETS[encoding])
        return (known - misplaced) / len(foreign) * (1 - in_runs / 2) + (0.02 if encoding == "cp1252" else 0)
    if encoding in _COMMON_LETTERS:
        common = sum(char in _COMMON_LETTERS[encoding] for char in foreign) / len(foreign)
        return min(common / 0.45, 1) * 0.95 * (1 - in_words)
    codes = [int.from_bytes(char.encode(encoding, "replace")) for char in foreign]
    common = sum(any(low <= code <= high for low, high in _COMMON_PAIRS[encoding]) for code in codes) / len(codes)
    if encoding == "gb18030":
        common -= sum(code & 0xFF < 0xA1 for code in codes) / len(codes)
    # Hangul's bytes are also those of common Chinese characters, but Korean puts spaces between its words.
    is_korean = encoding == "cp949" and re.search("[가-힣] [가-힣]", text) is not None
    has_kana = encoding == "cp932" and any(unicodedata.name(char, "").startswith("HIRAGANA") for char in foreign)
    return common * (1 - in_words) + 0.03 * (is_korean or has_kana)
