"""A whole scenario as one word of a URL: a version, a point, and its JSON, compressed and in base64."""

import base64
import re
import zlib

from softrel_engine import limits
from softrel_engine.analyses.families import load_scenario
from softrel_engine.analyses.scenario import Scenario
from softrel_engine.errors import InputError, LimitError

_VERSION = 1
_PIECE = 2**15
_REMEDY = "Ask for the link again, or for the scenario file."
_DAMAGED = f"This link is damaged or cut short, so it cannot be opened. {_REMEDY}"


def to_token(scenario: Scenario) -> str:
    content = scenario.to_json().encode()
    token = ""
    if len(content) <= limits.LINK_UNPACKED_BYTES:
        token = f"{_VERSION}.{base64.urlsafe_b64encode(_packed(content)).decode().rstrip('=')}"
    if not 0 < len(token) <= limits.LINK_CHARACTERS:
        raise LimitError(
            f"These inputs are too large for a link, which holds {limits.LINK_CHARACTERS:,} characters. "
            "Share the scenario file instead."
        )
    return token


def _packed(content: bytes) -> bytes:
    """It stops once it is longer than any link."""
    packer, packed = zlib.compressobj(), b""
    for start in range(0, len(content), _PIECE):
        packed += packer.compress(content[start : start + _PIECE])
        if len(packed) > limits.LINK_CHARACTERS:
            break
    return packed + packer.flush()


def from_token(token: str) -> Scenario:
    if len(token) > limits.LINK_CHARACTERS:
        raise LimitError(
            f"This link has {len(token):,} characters, and the limit is {limits.LINK_CHARACTERS:,}. {_REMEDY}"
        )
    parts = re.fullmatch(r"([1-9][0-9]{0,5})\.(.*)", token)
    if parts and int(parts[1]) > _VERSION:
        raise InputError(
            f"This link has format version {parts[1]}, and this SoftRel reads up to version {_VERSION}. "
            "Update SoftRel to open it."
        )
    if not parts:
        raise InputError(_DAMAGED)
    unpacker = zlib.decompressobj()
    try:
        packed = base64.b64decode(parts[2] + "=" * (-len(parts[2]) % 4), "-_", validate=True)
        content = unpacker.decompress(packed, limits.LINK_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(content) > limits.LINK_UNPACKED_BYTES:
        raise LimitError(
            f"This link unpacks to more than the limit of {limits.LINK_UNPACKED_BYTES / 2**20:g} MB. "
            f"{_REMEDY}"
        )
    if not unpacker.eof or unpacker.unused_data:  # the checksum comes last
        raise InputError(_DAMAGED)
    return load_scenario(content)
