"""This module decodes bytes into YAML text, and repairs the damage that editors and pasting do."""

import codecs
import io
import re
import sys

from stabcalc.errors import InputError

STDIN = "<stdin>"
MAX_DESIGN_BYTES = 4 << 20  # three matrices of 200 x 200, to seventeen digits
MAX_BATCH_BYTES = 16 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000\u0085\u2028\u2029\f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad\x1a]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SURROGATE_ESCAPES = re.compile(r"\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)
_FENCES = re.compile(r"^```\w{0,9} *$", re.MULTILINE)  # pasted from Markdown
_LEADING_TABS = re.compile(r"^ *\t[ \t]*", re.MULTILINE)
_LIST_WITH_UNIT = re.compile(r"(?<=: )( {0,40})(\[[-+.,\deEdD/ \t−\[\]]{1,400}\] {0,8}[^\W\d][^,}#\n']{0,60})")
_PLAIN_NAME = re.compile(r"^(name: +)(?!!!)([^'\"\s|>#][^\n]{0,400}?)( +#[^\n]*)?$", re.MULTILINE | re.IGNORECASE)


def read(path: str, most: int) -> bytes:
    """Return the bytes of a file, or of standard input for `-`."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            data = sys.stdin.buffer.read(most + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most:
        raise InputError(f"is larger than the limit of {most >> 20} MiB")
    return data


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def decode(data: bytes) -> tuple[str, bool]:
    """Return the text, and whether the code page of any line had to be assumed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text, assumed = data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"is not text: it starts like {encoding.upper()}, and is not") from None
        text, assumed = "".join(map(_decode_line, io.BytesIO(data.removeprefix(codecs.BOM_UTF8)))), True
    if "\0" in text:
        raise InputError("is not text: it holds NUL bytes", hint="Save it as plain text, in UTF-8.")
    return _FENCES.sub("", clean(text)), assumed


def clean(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _UNPRINTABLE.sub("\ufffd", _SPACES.sub(" ", _INVISIBLE.sub("", text)))


def repair(text: str) -> str:
    """Rewrite forms that mean one thing to a person and are errors in YAML. Line numbers stay."""
    text = _SURROGATE_ESCAPES.sub(lambda pair: bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be"), text)
    text = _LEADING_TABS.sub(lambda indent: indent[0].expandtabs(8), text).replace("\t", " ")
    text = _PLAIN_NAME.sub(lambda name: name[1] + "'" + name[2].replace("'", "''") + "'", text)
    return _LIST_WITH_UNIT.sub(r"\1'\2'", text)
