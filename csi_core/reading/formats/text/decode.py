"""Bytes in any encoding to UTF-8 with plain line ends."""

import codecs
import re
from itertools import islice

from csi_core.errors import ReadError
from csi_core.reading.notes import Notes, quoted

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("gb18030", "cp932", "cp949", "big5", "euc_jp", "koi8_r", "iso8859_2", "mac_roman", "cp850"),
]
OTHER_FILES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP": "an image",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened",
    rb"\x93NUMPY": "a NumPy array",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive",
}
OTHER_TEXTS = {
    rb"(?i)\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body|table)\b": (
        "a web page"
    ),
    rb"\s*<\?xml": "an XML document",
    rb"\{\\rtf": "a rich text document",
    rb"version https://git-lfs": "a Git LFS pointer to the real file",
    rb"#! ?/": "a script",
}
CONTROL_BYTES = bytes([*range(2, 8), 0, *range(14, 26)])
SYMBOL_IN_WORD = r"\w[‚„†‡ˆ‰‹›˜¡-¬¯-³µ¶¸-¿×÷]\w|[³¹]\w"
NOT_WESTERN = re.compile(rf"\b[À-ÿ]{{3,}}\b|[À-ÿ]{{5}}|{SYMBOL_IN_WORD}|\ufffd")
HEAD = 8192


def to_utf8(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    """Decode a text file, and refuse any other kind."""
    _refuse_known(data, OTHER_FILES)
    if encoding := encoding or _wide_encoding(data):
        data = _transcode(data, encoding)
    data = data.rstrip(b"\x00\x1a")
    head = data[:HEAD]
    if len(head) - len(head.translate(None, CONTROL_BYTES)) > 1 + len(head) // 50:
        raise ReadError.of("not-a-table", "This is a binary file, not a table of ratings.")
    if not encoding:
        data, encoding = _guess(data, notes)
    notes.assumed["Encoding"] = encoding
    if not data.isascii():
        # Files joined end to end have a mark at each seam.
        data = data.replace(codecs.BOM_UTF8, b"")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise ReadError.of("empty", "The file is empty.")
    _refuse_known(data, OTHER_TEXTS)
    return data.replace(b"\x00", b"")


def _refuse_known(data: bytes, kinds: dict[bytes, str]) -> None:
    for pattern, kind in kinds.items():
        if re.match(pattern, data[:HEAD], re.DOTALL):
            raise ReadError.of(
                "not-a-table", f"This is {kind}, not a table. Save or download the ratings as CSV."
            )


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:HEAD:2].count(0), data[1:HEAD:2].count(0)
    if max(even, odd) > max(len(data[:HEAD]) // 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _transcode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        raise ReadError.of(
            "encoding",
            f"The file is cut short or is not {quoted(encoding)} text.",
            "Set {encoding}.",
        ) from error
    except (LookupError, ValueError) as error:
        raise ReadError.of(
            "encoding",
            f"There is no encoding {quoted(encoding)}.",
            "Set {encoding} to one such as utf-8 or cp1252.",
        ) from error


def _guess(data: bytes, notes: Notes) -> tuple[bytes, str]:
    if data.isascii():
        return data, "utf-8"
    text = data.decode(errors="surrogateescape")
    valid = text.encode(errors="ignore")
    stray_bytes = len(data) - len(valid)
    if not stray_bytes:
        return data, "utf-8"
    valid_letters = len(text) - stray_bytes - len(text.encode("ascii", errors="ignore"))
    if valid_letters >= stray_bytes:
        notes.doubt(
            "encoding", "Some bytes in this UTF-8 file are not UTF-8; they were read as cp1252."
        )
        return _with_western_strays(text), "utf-8"
    encoding = _code_page(data)
    notes.doubt(
        "encoding",
        f"The file is not UTF-8 and was read as {encoding}.",
        "If names look wrong, set {encoding}.",
    )
    # Undefined bytes stay distinct, so that two IDs never become one.
    return _with_western_strays(data.decode(encoding, errors="surrogateescape")), encoding


def _with_western_strays(text: str) -> bytes:
    def letter(stray: re.Match[str]) -> str:
        byte = ord(stray[0]) - 0xDC00
        return bytes([byte]).decode("cp1252", errors="ignore") or chr(byte)

    return re.sub("[\udc00-\udcff]", letter, text).encode()


def _code_page(data: bytes) -> str:
    """Judged on the words with high bytes, wherever in the file they stand."""
    words: dict[bytes, None] = {}
    for found in islice(re.finditer(rb"[\x80-\xff][@-\xff ]*", data), 20_000):
        before = re.split(rb"[^A-Za-z]", data[max(0, found.start() - 12) : found.start()])[-1]
        words[before + found[0]] = None

    sample = b" ".join(word for word in words if len(word) < 2000)
    western = sample.decode("cp1252", errors="replace")
    # Western text has its accents among plain letters, and no symbols inside words.
    if len(NOT_WESTERN.findall(western)) <= len(words) // 20:
        return "cp1252"
    from charset_normalizer import from_bytes

    fitting = from_bytes(sample, cp_isolation=CODE_PAGES)
    best = min(fitting, key=lambda each: bool(re.search(SYMBOL_IN_WORD, str(each))), default=None)
    if best:
        return best.encoding
    # Too little text to judge, but bytes that pair up without a fault seldom do so by chance.
    paired = (
        name for name in ("cp932", "gb18030") if "\ufffd" not in sample.decode(name, "replace")
    )
    return next(paired, "cp1252") if re.search(rb"[\x80-\xff]{4}", sample) else "cp1252"
