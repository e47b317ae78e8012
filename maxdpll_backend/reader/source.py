"""The one place that opens a file: it decompresses and decodes by content, within the limits."""

import codecs
import itertools
import os
import re
import stat
from collections.abc import Generator, Iterator
from typing import IO, Any, Self

from .. import limits
from ..errors import printable, shown
from .compression import CHUNK_BYTES, CompressionError, chunks_of, decompressed, peek
from .formats import BINARY_GRAPH, mistaken_for

Origin = str | bytes | os.PathLike[Any] | IO[Any]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Without a byte-order mark, the zero bytes of ASCII characters give the encoding away.
_UNMARKED = [
    (rb"([^\0]\0\0\0){2}", "utf-32-le"),
    (rb"(\0\0\0[^\0]){2}", "utf-32-be"),
    (rb"([^\0]\0){2}", "utf-16-le"),
    (rb"(\0[^\0]){2}", "utf-16-be"),
]
# What word processors and web pages make of ASCII: invisible marks, and dashes for a minus.
_TYPOGRAPHY = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060], "") | dict.fromkeys(
    [0x2010, 0x2011, 0x2013, 0x2212], "-"
)
_WINDOWS_SIGNS = {
    code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)
}
_ODD_SPACE = re.compile(r"[^\S\0-\x7f]")
_ODD_SPACE_UNLESS_THOUSANDS = re.compile(r"(?<!\d)[^\S\0-\x7f]|[^\S\0-\x7f](?!\d{3}\b)")


class FormatError(ValueError):
    """A file that cannot be read. `line` is None where the fault has no one place."""

    def __init__(self, path: "Origin | Source", line: int | None, cause: str) -> None:
        super().__init__(name_of(path), line, cause)
        self.file, self.line, self.cause = name_of(path), line, cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return printable(f"{place}: {self.cause}")


def name_of(path: "Origin | Source") -> str:
    """What messages call a file. It stays on one line."""
    name = path if isinstance(path, str | bytes | os.PathLike) else getattr(path, "name", None)
    if not isinstance(name, str | bytes | os.PathLike):
        return "<stream>"
    text = os.fsdecode(name)
    return text if text and text.isprintable() else repr(text)


class Source:
    """A file as blocks of whole lines, in UTF-8 with `\\n` line ends. It can be read once.

    `head` is its first block, from which the format can be told before reading on. The one format
    that is no text, binary DIMACS, is read with `raw`.
    """

    def __init__(self, path: Origin) -> None:
        if not isinstance(path, str | bytes | os.PathLike) and not hasattr(path, "read"):
            raise TypeError(f"expected a path or an open file, not {shown(path)}")
        self.name = name_of(path)
        self.is_binary_graph = False
        #: It is known once the file has been read.
        self.has_last_line_end = True
        self._blocks = self._read(path)
        self.head = next(self._blocks, b"")

    @classmethod
    def of(cls, path: "Origin | Self") -> "Source":
        return path if isinstance(path, Source) else cls(path)

    @property
    def suffix(self) -> str | None:
        """In lower case, and before that of any compression. None for a stream."""
        if self.name.startswith("<"):
            return None
        name = re.sub(r"\.(gz|bz2|xz|lzma|zst|zip)$", "", self.name.lower().rstrip("'"))
        return name.rpartition(".")[2].removesuffix("+")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._blocks.close()

    def __iter__(self) -> Iterator[bytes]:
        if self.is_binary_graph:
            raise FormatError(self, None, mistaken_for(BINARY_GRAPH, "text"))
        return itertools.chain([self.head], self._blocks)

    def raw(self) -> bytes:
        return b"".join([self.head, *self._blocks])

    def lines(self) -> list[str]:
        """All of them at once, without their line ends."""
        return b"".join(self).decode().split("\n")[:-1]

    def _read(self, path: Origin) -> Generator[bytes, None, None]:
        if not isinstance(path, str | bytes | os.PathLike):
            yield from self._blocks_of(path)
            return
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode):
                self._check_size(status.st_size, status.st_size)
            yield from self._blocks_of(file)

    def _blocks_of(self, file: IO[Any]) -> Iterator[bytes]:
        compressed = 0

        def counted() -> Iterator[bytes]:
            nonlocal compressed
            for chunk in chunks_of(file):
                compressed += len(chunk)
                yield chunk

        def limited(chunks: Iterator[bytes]) -> Iterator[bytes]:
            size = 0
            held: list[bytes] = []
            for chunk in chunks:
                size += len(chunk)
                self._check_size(size, compressed)
                held.append(chunk)
                # The first chunk is decompressed whole, so a bomb is refused before parsing.
                if size <= compressed or compressed > CHUNK_BYTES:
                    yield from held
                    held.clear()
            yield from held

        try:
            start, chunks = peek(decompressed(counted(), limited))
            self.is_binary_graph = _is_binary_graph(start)
            if self.is_binary_graph:
                yield from chunks
                return
            text = self._decoded(chunks)
            yield from map(_plain, self._whole_lines(_with_unix_line_ends(text)))
        except CompressionError as error:
            raise FormatError(self, None, str(error)) from None

    def _check_size(self, size: int, compressed: int) -> None:
        if size > limits.MAX_FILE_BYTES:
            cause = f"its text is past the limit of {limits.MAX_FILE_BYTES:,} bytes"
            raise FormatError(self, None, cause)
        if size > max(limits.RATIO_EXEMPT_BYTES, limits.MAX_COMPRESSION_RATIO * compressed):
            cause = (
                f"it unpacks to more than the limit of {limits.MAX_COMPRESSION_RATIO} times its "
                "size. If that is intended, unpack it first."
            )
            raise FormatError(self, None, cause)

    def _decoded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        start, chunks = peek(chunks)
        encodings = [name for mark, name in _MARKS if start.startswith(mark)]
        encodings += [name for pattern, name in _UNMARKED if re.match(pattern, start)]
        if encodings:
            return (text.encode() for text in codecs.iterdecode(chunks, encodings[0], "replace"))
        if b"\0" in start[:512].rstrip(b"\0") or start.startswith(b"\0"):
            raise FormatError(self, None, "this is binary data, not text")
        return chunks

    def _whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        unfinished: list[bytes] = []
        length = 0
        for chunk in chunks:
            if end := chunk.rfind(b"\n") + 1:
                yield b"".join([*unfinished, memoryview(chunk)[:end]])
                unfinished, length = [], 0
            unfinished.append(chunk[end:])
            length += len(chunk) - end
            if length > limits.MAX_LINE_BYTES:
                cause = f"a line is past the limit of {limits.MAX_LINE_BYTES:,} bytes"
                raise FormatError(self, None, cause)
        # DOS ends a text file with Ctrl-Z.
        if last := b"".join(unfinished).removesuffix(b"\x1a"):
            self.has_last_line_end = False
            yield last + b"\n"


def text_lines(path: Origin | Source) -> Iterator[tuple[int, str]]:
    """Each line of a file, with its number from 1 and without its line end."""
    with Source.of(path) as source:
        lines = (line for block in source for line in block.decode().split("\n")[:-1])
        yield from enumerate(lines, 1)


def _is_binary_graph(start: bytes) -> bool:
    """It begins with the length of a preamble in text, which has the header and no edge."""
    if not (length := re.match(rb"(\d{1,9})\n(?=[cp])", start)):
        return False
    preamble = start[length.end() : length.end() + int(length[1])]
    return bool(re.search(rb"(?m)^p\s+(edges?|col|clq)\s", preamble))


def _with_unix_line_ends(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in filter(None, chunks):
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _plain(block: bytes) -> bytes:
    if block.isascii():
        return block
    return b"\n".join(line if line.isascii() else _plain_line(line) for line in block.split(b"\n"))


def _plain_line(line: bytes) -> bytes:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        # Only comments and names need more than ASCII, so a wrong guess changes no answer.
        text = line.decode("latin-1").translate(_WINDOWS_SIGNS)
    # Where ordinary spaces part the words, a no-break space may group the digits of one number.
    spaces = _ODD_SPACE_UNLESS_THOUSANDS if " " in text.strip() else _ODD_SPACE
    return spaces.sub(" ", text.translate(_TYPOGRAPHY)).encode()
