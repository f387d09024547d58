"""The one data file in a gzip or zip archive. No more is ever unpacked than an upload may hold."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError, listed
from softrel_engine.readers.reading import Guesses
from softrel_engine.readers.tables.decoding import SAVE_AS

ZIP = b"PK\x03\x04"
_EMPTY_ZIP = b"PK\x05\x06"
_GZIP = b"\x1f\x8b"
_CLUTTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|(?:thumbs\.db|desktop\.ini)$)|/$", re.IGNORECASE)
_NOT_DATA = re.compile(r"(?:^|/)(?:readme|licen[cs]e)[^/]*$|\.(?:md|pdf|png|jpe?g|docx?)$", re.IGNORECASE)
DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, NotImplementedError)


def unpacked(data: bytes, name: str, guesses: Guesses) -> tuple[bytes, str]:
    """The content and name of the innermost file. A workbook is a zip file too, and stays whole."""
    for depth in range(limits.ARCHIVE_DEPTH + 1):
        try:
            if data.startswith(_GZIP):
                with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
                    data, name = _bounded(file), re.sub(r"(?i)\.gz(?:ip)?$", "", name)
            elif data.startswith((ZIP, _EMPTY_ZIP)):
                with open_zip(data) as archive:
                    if _is_workbook(archive):
                        return data, name
                    member = _chosen_member(archive, guesses, f"archive_file{depth or ''}")
                    data, name = _read_member(archive, member), PurePosixPath(member.filename).name
            elif data[257:262] == b"ustar" and b"\x00" in data[:100]:
                raise InputError("The file is a tar archive. Unpack it, or pack the data file as zip.")
            else:
                return data, name
        except InputError:
            raise
        except DAMAGE:
            raise InputError("The archive or workbook is damaged. Download or save it again.") from None
    raise LimitError(f"The archives are nested past the limit of {limits.ARCHIVE_DEPTH}. Unpack the file.")


def open_zip(data: bytes) -> zipfile.ZipFile:
    if data.count(b"PK\x01\x02") > limits.ARCHIVE_FILES:  # each entry of the directory starts so
        raise LimitError(
            f"The archive holds more files than the limit of {limits.ARCHIVE_FILES:,}. Unpack the data file."
        )
    archive = zipfile.ZipFile(io.BytesIO(data))
    for member in archive.infolist():
        if member.flag_bits & 1:
            raise InputError("The archive is protected by a password. Unpack it, and choose the file itself.")
        # zipfile puts no bound on what one step of the other methods unpacks.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("The archive is packed by an unusual method. Unpack it, and choose the file.")
    return archive


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    names = archive.namelist()
    if any(name.startswith("xl/") and name.endswith(".xml") for name in names):
        return True
    if {"[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa"}.intersection(names):
        raise InputError(f"The file is a document or a spreadsheet, but not an .xlsx workbook. {SAVE_AS}")
    return False


def _chosen_member(archive: zipfile.ZipFile, guesses: Guesses, key: str) -> zipfile.ZipInfo:
    files = [name for name in archive.namelist() if not _CLUTTER.search(name)]
    files = [name for name in files if not _NOT_DATA.search(name)] or files
    if not files:
        raise InputError("The archive is empty. Choose one that holds the data.")
    if len(files) == 1:
        return archive.getinfo(files[0])
    question = f"The archive holds several files: {listed(files)}. Choose the one to read."
    return archive.getinfo(guesses.ask(key, "File in the archive", {name: name for name in files}, question))


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    _require_size(member.file_size)
    with archive.open(member) as file:
        return _bounded(file)


def _bounded(file: IO[bytes] | gzip.GzipFile) -> bytes:
    data = file.read(limits.UPLOAD_BYTES + 1)
    _require_size(len(data))
    return data


def _require_size(size: int) -> None:
    if size > limits.UPLOAD_BYTES:
        raise LimitError(
            f"The archive unpacks to more than the limit of {limits.UPLOAD_BYTES / 2**20:g} MB. "
            "Remove the rows and columns that are not needed."
        )
