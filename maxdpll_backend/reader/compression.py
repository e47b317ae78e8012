"""Compressed streams, told by their first bytes and decompressed a chunk at a time."""

import importlib
import io
import itertools
import re
from collections.abc import Callable, Iterator
from typing import IO, Any

CHUNK_BYTES = 1 << 18
_PEEKED_BYTES = 512
_MAX_LAYERS = 3
# A zip file's index is at its end, so the compressed bytes are held in memory.
_MAX_ZIP_BYTES = 1 << 30

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]",
    "xz": rb"\xfd7zXZ\0",
    "lzma": rb"\x5d\0\0(?!\0[^\0]\0\0\0)",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\0|  \0)",
    "7z": rb"7z\xbc\xaf",
    "rar": rb"Rar!\x1a",
    "lz4": rb"\x04\x22\x4d\x18",
    "Unix compress": rb"\x1f\x9d",
}


class CompressionError(Exception):
    """Its message says why the bytes cannot be decompressed."""


def chunks_of(file: IO[Any]) -> Iterator[bytes]:
    while chunk := _next_chunk(file):
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _next_chunk(file: Any) -> Any:
    """One long `read` can miss a signal between two of its pieces, and then wait for a pipe."""
    if type(file) is not io.BufferedReader:
        return file.read(CHUNK_BYTES)
    pieces, missing = [], CHUNK_BYTES
    while missing and (piece := file.read1(missing)):
        pieces.append(piece)
        missing -= len(piece)
    return b"".join(pieces)


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= _PEEKED_BYTES:
            break
    return start, itertools.chain([start], chunks)


def compression_of(start: bytes) -> str | None:
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start)), None)


def decompressed(
    chunks: Iterator[bytes], limited: Callable[[Iterator[bytes]], Iterator[bytes]]
) -> Iterator[bytes]:
    """Takes off every layer of compression. The bytes of each layer pass through `limited`."""
    for _ in range(_MAX_LAYERS + 1):
        start, chunks = peek(limited(chunks))
        if (kind := compression_of(start)) is None:
            return chunks
        chunks = _only_member(chunks) if kind == "zip" else _streams(chunks, kind)
    raise CompressionError(f"it is compressed more than {_MAX_LAYERS} times over")


def _codec(kind: str) -> tuple[Callable[[], Any], type[Exception]]:
    """What makes a decompressor, and the error that it raises."""
    if kind == "gzip":
        import zlib

        return lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if kind in ("xz", "lzma"):
        import lzma

        return lzma.LZMADecompressor, lzma.LZMAError
    if kind == "zstd":
        for name in ("compression.zstd", "backports.zstd"):
            try:
                zstd = importlib.import_module(name)
            except ImportError:
                continue
            return zstd.ZstdDecompressor, zstd.ZstdError
        raise CompressionError("zstd files need Python 3.14, or `pip install backports.zstd`")
    raise CompressionError(f"this is a {kind} archive: unpack it first")


def _streams(chunks: Iterator[bytes], kind: str) -> Iterator[bytes]:
    """Unlike `bz2.open` and `lzma.open`, it does not drop a damaged later stream in silence."""
    make, damage = _codec(kind)
    stream = make()
    for chunk in chunks:
        has_more = False
        while chunk or has_more:
            if stream.eof:
                if not (chunk := chunk.lstrip(b"\0")):
                    break
                stream = make()
            try:
                text = stream.decompress(chunk, CHUNK_BYTES)
            except damage as error:
                raise CompressionError(f"the {kind} data is damaged ({error})") from None
            chunk = stream.unused_data if stream.eof else getattr(stream, "unconsumed_tail", b"")
            has_more = bool(text) and not stream.eof
            yield text
    if not stream.eof:
        raise CompressionError(f"the {kind} data ends too soon: the file is cut short")


def _only_member(chunks: Iterator[bytes]) -> Iterator[bytes]:
    import zipfile
    import zlib

    compressed = io.BytesIO()
    for chunk in chunks:
        compressed.write(chunk)
        if compressed.tell() > _MAX_ZIP_BYTES:
            raise CompressionError(
                "this zip archive is too large to read in place: unpack it first"
            )
    try:
        with zipfile.ZipFile(compressed) as archive:
            members = [
                each
                for each in archive.infolist()
                if not each.filename.endswith("/") and not each.filename.startswith("__MACOSX/")
            ]
            if len(members) != 1:
                raise CompressionError(
                    f"this zip archive holds {len(members)} files: unpack it first"
                )
            # With its other methods, zipfile puts no bound on what one read decompresses.
            if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise CompressionError("this zip archive uses a rare method: unpack it first")
            with archive.open(members[0].filename) as member:
                yield from chunks_of(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise CompressionError(f"the zip archive cannot be unpacked ({error})") from None
