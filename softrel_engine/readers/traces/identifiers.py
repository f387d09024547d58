"""The ids of traces and spans as 64-bit keys, so that millions of them are matched without their text.

Among ten million traces, the chance that any two share a key is about three in a million.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Keys = NDArray[np.uint64]

BLANK = np.uint64(2**64 - 1)
_LONGEST = 256  # bytes, counted from the end, that tell ids apart
_ZEROS, _LOWER_CASE = np.uint64(0x3030303030303030), np.uint64(0x2020202020202020)
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], dtype=np.uint64)


def mixed(keys: Keys) -> Keys:
    """SplitMix64's finaliser: one to one, and 0 stays 0."""
    keys = (keys ^ (keys >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ (keys >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return keys ^ (keys >> np.uint64(31))


def keys_of(ids: pa.Array | Sequence[str | None]) -> Keys:
    """Text is the same id in either case and with leading zeros, unless it is base64. Zeros give 0."""
    array = ids if isinstance(ids, pa.Array) else pa.array(ids, pa.large_string())
    is_text = not any(
        test(array.type)
        for test in (pa.types.is_binary, pa.types.is_large_binary, pa.types.is_fixed_size_binary)
    )
    if not len(array):
        return np.zeros(0, dtype=np.uint64)
    array = (array.cast(pa.large_string()) if is_text else array).cast(pa.large_binary()).fill_null(b"")
    _, bounds, content = array.buffers()
    offsets = np.frombuffer(bounds, np.int64, len(array) + 1, 8 * array.offset)
    data = np.concatenate(
        [np.zeros(8, np.uint8), np.frombuffer(content or b"", np.uint8)[offsets[0] : offsets[-1]]]
    )
    ends, lengths = offsets[1:] - offsets[0], np.diff(offsets)
    words = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))  # the eight bytes before each offset
    folding = np.where(data[ends + 7] == ord("="), np.uint64(0), _LOWER_CASE)
    keys = np.zeros(len(array), dtype=np.uint64)
    for back in reversed(range(0, min(int(lengths.max()), _LONGEST), 8)):
        word = words[np.maximum(ends - back, 0)]
        if is_text:
            word = (word | folding) ^ _ZEROS
        keys = mixed(keys ^ (word & _LAST_BYTES[np.clip(lengths - back, 0, 8)]))
    keys[lengths == 0] = BLANK
    return keys
