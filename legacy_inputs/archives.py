"""Zip archives of XML, as workbooks and 3MF files are, opened within limits."""

import io
import re
import zipfile
import zlib

from legacy_inputs import limits
from legacy_inputs.source import Source, quoted
from plotter.errors import InputError

_SMALL_BYTES = 50_000  # a smaller archive can do no harm, however it swells
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def is_archive(source: Source) -> bool:
    return source.data.startswith(b"PK\3\4")


def unpacked(source: Source, limit: limits.Limit, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """The XML members with these suffixes, by name. None of them can define an entity."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            wanted = [one for one in archive.infolist() if one.filename.lower().endswith(suffixes)]
            limits.PARTS.check(len(wanted), source.name)
            size = sum(one.file_size for one in wanted)
            limit.check(size, source.name)
            limits.SWELLING.check(size / max(len(source.data), _SMALL_BYTES), source.name)
            members = {one.filename: _content(archive, one) for one in wanted}
    except InputError:
        raise
    except _DAMAGE:
        raise source.error(None, "is not a whole zip archive: it is cut off or damaged") from None
    for name, content in members.items():
        if re.search(b"<!(DOCTYPE|ENTITY)", content.replace(b"\0", b"")):
            raise source.error(quoted(name), "XML that declares entities is refused")
    return members


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile  # the standard allows no others, and their output has no bound
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # a plain read() inflates past a false size
