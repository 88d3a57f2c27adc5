"""Reading a file into text. This is the one place that decodes input."""

import codecs
import re
import sys
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from interchange.model.diagnostics import InvalidInput, Log, Position, UsageError
from interchange.model.immutable import immutable
from interchange.model.limits import active_limits, exceeded

STANDARD_INPUT = "-"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096


@immutable()
class Source:
    """Text with a name for messages. Every line ends in a plain line feed."""

    name: str
    text: str
    path: Path | None = None

    @classmethod
    def of_text(cls, text: str, name: str = "<text>", path: Path | None = None) -> "Source":
        text = text.removeprefix("\ufeff")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return cls(name, text, path)

    @property
    def folder(self) -> Path:
        """Where relative references start from."""
        return self.path.parent if self.path else Path.cwd()

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    def position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset)
        return Position(self.name, line, offset - self._line_starts[line - 1] + 1)

    def offset(self, line: int, column: int = 1) -> int:
        return self._line_starts[min(line, len(self._line_starts)) - 1] + column - 1

    def line(self, number: int) -> str:
        return self.text[self.offset(number) : self.offset(number + 1) - 1]


def read_source(location: str | Path, log: Log) -> Source:
    """Read a file, or standard input for `-`."""
    limit = active_limits().file_size
    if location == STANDARD_INPUT:
        name, path, data = "<stdin>", None, sys.stdin.buffer.read(limit + 1)
    else:
        name, path = str(location), Path(location).absolute()
        data = _read_file(path, name, limit)
    if len(data) > limit:
        raise exceeded("file_size", "the input has too many bytes", Position(name))
    return Source.of_text(decode(data, name, log), name, path)


def _read_file(path: Path, name: str, limit: int) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise exceeded("file_size", "the file has too many bytes", Position(name))
        if path.is_file():
            return path.read_bytes()
        with path.open("rb") as stream:
            return stream.read(limit + 1)
    except OSError as failure:
        message = f"cannot read the file: {(failure.strerror or str(failure)).lower()}"
        raise UsageError.of("unreadable-file", message, Position(name), "check the path") from None


def decode(data: bytes, name: str, log: Log) -> str:
    """Trust a byte-order mark, then an XML declaration, then UTF-8; else guess, and warn."""
    encoding = _marked_encoding(data) or _unmarked_utf16(data, name, log) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as failure:
        place = Position(name, data.count(b"\n", 0, failure.start) + 1)
        if encoding != "utf-8":
            message = f"the file is marked as {encoding} but is not: {failure.reason}"
            raise InvalidInput.of("bad-encoding", message, place, "save it as UTF-8") from None
        # Latin-1 covers the five bytes that Windows-1252 leaves out.
        legacy = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "windows-1252"
        text = data.decode(legacy)
        _refuse_binary(text, name)
        _warn_of_guess(legacy, place, log)
    _refuse_binary(text, name)
    return text.removesuffix("\x1a")  # the end-of-file mark of old Windows tools


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if declared := _DECLARED_ENCODING.match(data[:_SAMPLE]):
        try:
            encoding = codecs.lookup(declared[1].decode()).name
            # A declaration that we could read as ASCII is not in a wide encoding, whatever it says.
            readable = b"<?xml".decode(encoding) == "<?xml"
            return encoding if readable and encoding != "ascii" else None
        except (LookupError, UnicodeError):
            return None
    return None


def _unmarked_utf16(data: bytes, name: str, log: Log) -> str | None:
    sample = data[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) // 4 or min(even, odd) > len(sample) // 40:
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    _warn_of_guess(encoding, Position(name), log)
    return encoding


def _warn_of_guess(encoding: str, place: Position, log: Log) -> None:
    message = f"the file is not UTF-8; it was read as {encoding}"
    log.warn("guessed-encoding", message, place, "save it as UTF-8 to be sure")


def _refuse_binary(text: str, name: str) -> None:
    if "\x00" in text or len(_CONTROL_CHARACTER.findall(text, 0, _SAMPLE)) > 3:
        hint = "if it is an archive or a spreadsheet, unpack or export it first"
        raise InvalidInput.of(
            "binary-file", "this is a binary file, not text", Position(name), hint
        )
