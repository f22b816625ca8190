"""A long text in fewer characters: compressed with zlib, in URL-safe base64 without padding."""

import base64
import binascii
import zlib

from explorer.caching import bounded_cache

_MOST_BYTES = 32_000_000
"""More than any text that can be read. A few kilobytes could otherwise unpack to gigabytes."""


@bounded_cache(megabytes=64, estimate=lambda packed, text: len(packed) + len(text))
def pack(text: str) -> str:
    """Returns the text compressed. It is cached, since every run of a page asks for it again."""
    return base64.urlsafe_b64encode(zlib.compress(text.encode(errors="replace"), 6)).decode().rstrip("=")


def unpack(packed: str) -> str | None:
    """Returns the text that `pack` compressed, or None if it is damaged or too long."""
    try:
        reader = zlib.decompressobj()
        data = reader.decompress(base64.urlsafe_b64decode(packed + "=" * (-len(packed) % 4)), _MOST_BYTES)
        if not reader.eof:
            return None
        return data.decode()
    except (binascii.Error, zlib.error, ValueError):
        return None
