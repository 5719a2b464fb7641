"""The thesis's OBJECT.DAT: a count, the vertices (3F16.0), a count, and the faces (20I4).

It is read by column where it keeps to the columns, and by word where it was retyped. Its faces
are clockwise as seen from outside, so they are turned over on the way in and on the way out.
"""

import re
from itertools import chain, pairwise, takewhile

import numpy as np

from legacy_inputs import limits
from legacy_inputs.fields import (
    Card,
    fortran_real,
    integer,
    not_a_number,
    read_integer,
    split_numbers,
    uses_decimal_comma,
)
from legacy_inputs.meshes.checks import check_coordinates, check_indices, model_of
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.errors import InputError, MasklineError
from plotter.model import Model

_REAL_WIDTH, _INDEX_WIDTH, _MOST_CORNERS = 16, 4, 20
_LARGEST_INDEX = 10**_INDEX_WIDTH - 1
_SEQUENCE_COLUMN = 72  # a card's last eight columns may number it
_COUNT = re.compile(r"[\s,;]*[-+]?[0-9]+\.?0*(?:[\s,;]+0)*[\s,;]*(?:[\s,;][^-+.0-9\s,;].*)?")
_INDEX_COLUMNS = re.compile(r"(?:   [0-9]|  [0-9]{2}| [0-9]{3}|[0-9]{4})+")

Line = tuple[int, str]  # its number, and its text without any comment


def is_object_dat(source: Source) -> bool:
    """A count, and that many vertices; then a count and a face, if the head reaches so far."""
    lines = [text for _, text in _lines(source.head) if text]
    if len(lines) < 4 or not _is_count(lines[0]):
        return False
    count = integer(split_numbers(lines[0])[0]) or 0
    if count < 3 or not all(map(_is_vertex, lines[1 : min(count, 20)][:-1])):
        return False
    # The second count is looked for a little way off, so that a miscount gets its own message.
    near = pairwise(lines[max(count - 1, 2) : count + 5])
    return len(lines) <= count + 2 or any(_begins_faces(*pair) for pair in near)


def _is_vertex(text: str) -> bool:
    numbers = _leading_reals(split_numbers(text, decimal_comma=uses_decimal_comma(text)))
    return 3 <= len(numbers) <= 5 or _keeps_columns(text)


def _begins_faces(count: str, face: str) -> bool:
    numbers = _leading_reals(split_numbers(count[:_SEQUENCE_COLUMN]))
    is_face = re.match(r"\s*[1-9][0-9]*[\s,;]+[0-9]|[0-9 ]{12}", face)
    return len(numbers) == 1 and _is_count(count) and bool(is_face)


def read_object_dat(source: Source) -> Model:
    limits.CARDS.check(source.text.count("\n"), source.name)
    lines = _lines(source.text)
    filled = [line for line in lines if line[1]]
    try:
        return _model(source, filled)
    except InputError as error:
        # To FORTRAN a blank line is no gap, but a vertex at the origin.
        count = _count(source, lines, 0, "vertices")
        texts = [text for _, text in lines[1 : count + 1]]
        if all(texts) or not all(map(_keeps_columns, texts)):
            raise
        try:
            return _model(source, lines[: count + 1] + [on for on in lines[count + 1 :] if on[1]])
        except InputError:
            raise error from None


def _lines(text: str) -> list[Line]:
    """From the first line that begins with a figure: a title may stand above it."""
    lines = [re.split("[#!]", one, maxsplit=1)[0].rstrip(" \t\xa0,;") for one in text.split("\n")]
    first = next((n for n, one in enumerate(lines) if re.match(r"[\s,;]*[-+]?[0-9]", one)), 0)
    return list(enumerate(lines, 1))[first:]


def _model(source: Source, lines: list[Line]) -> Model:
    vertex_count = _count(source, lines, 0, "vertices")
    vertices = _vertices(source, lines[1 : vertex_count + 1])
    if len(vertices) < vertex_count:
        raise _cut_off(source, vertex_count, len(vertices), "vertices")
    face_count = _count(source, lines, vertex_count + 1, "faces")
    faces = _faces(source, lines[vertex_count + 2 :], face_count, vertex_count)
    indices = np.array([index for _, face in faces for index in _turned(face)], np.int64)
    sizes = np.array([len(face) for _, face in faces], np.int64)
    places = np.repeat([line for line, _ in faces], sizes)
    check_indices(source, indices, 1, vertex_count, lambda at: int(places[at]))
    return model_of(source, vertices, indices - 1, sizes)


def _turned(face: list[int]) -> list[int]:
    return face[:1] + face[:0:-1]


def _is_count(text: str) -> bool:
    return bool(_COUNT.fullmatch(text[:_SEQUENCE_COLUMN]))


def _count(source: Source, lines: list[Line], position: int, what: str) -> int:
    if position >= len(lines):
        raise source.error(len(source.lines) or None, f"the file ends before the count of {what}")
    line, text = lines[position]
    if not _is_count(text):
        hint = "; is the count of vertices right?" if position else ""
        raise source.error(line, f"the count of {what} should stand here, alone{hint}")
    count = read_integer(source, line, split_numbers(text)[0], f"the count of {what}")
    if not 0 <= count <= len(source.data):
        cause = f"the count of {what} is {count:,}, in a file of {len(source.data):,} bytes"
        raise source.error(line, cause)
    return count


def _cut_off(source: Source, claimed: int, found: int, what: str) -> InputError:
    cause = f"the count of {what} is {claimed:,}, but the file ends after {found:,}"
    return source.error(len(source.lines), cause)


def _vertices(source: Source, lines: list[Line]) -> Floats:
    decimal_comma = uses_decimal_comma("\n".join(text for _, text in lines))
    rows = [split_numbers(text, decimal_comma=decimal_comma) for _, text in lines]
    numbers = [_leading_reals(words) for words in rows]
    widths = set(map(len, numbers))
    has_gaps = not decimal_comma and any(re.search(r"(^|,)\s*,", text) for _, text in lines)
    if has_gaps or len(widths) > 1 or min(widths, default=3) < 3:
        kept = [not decimal_comma and _keeps_columns(text) for _, text in lines]
        all_kept = all(kept)
        for at, (line, text) in enumerate(lines):
            if all_kept or (kept[at] and (len(text) > _REAL_WIDTH or "," in text)):
                numbers[at] = [fortran_real(field) or 0.0 for field in _fields(text)]
            elif len(numbers[at]) < 3:
                word = [*rows[at], ""][len(numbers[at])]
                raise not_a_number(source, line, word, f"{'xyz'[len(numbers[at])]} of a vertex")
    points = np.array([row[:3] for row in numbers]).reshape(-1, 3)
    check_coordinates(source.name, points, lambda row: lines[row][0])
    return points


def _leading_reals(words: list[str]) -> list[float]:
    values = takewhile(lambda value: value is not None, map(fortran_real, words[:_MOST_CORNERS]))
    return [value for value in values if value is not None]


def _fields(text: str) -> list[str]:
    return Card(Source("", text.encode(errors="replace")), 1).fields(3, _REAL_WIDTH)


def _keeps_columns(text: str) -> bool:
    """Whether each field holds one number or none, and no number is cut in two by a field's end."""
    fields = _fields(text)
    if "\t" in text or any(one.strip() and fortran_real(one) is None for one in fields):
        return False
    words = split_numbers(text[: 3 * _REAL_WIDTH + 1])[:3]
    return all(
        any(word in field for field in fields)
        for word in words
        if "." in word and fortran_real(word) is not None
    )


def _faces(
    source: Source, lines: list[Line], count: int, vertex_count: int
) -> list[tuple[int, list[int]]]:
    """Each with its line. A face ends with a 0, or with its line where the count says so."""
    while len(lines) > count and not re.match(r"[\s,;]*[-+]?[0-9]", lines[-1][1]):
        lines.pop()  # such as END
    rows = [(line, *_corners(source, line, text, vertex_count)) for line, text in lines]
    ended = sum(has_end for _, _, has_end in rows)
    is_wrapped = len(rows) > count == ended and rows[-1][2]
    faces: list[tuple[int, list[int]]] = []
    is_open = False
    for line, corners, has_end in rows:
        if not is_open:
            faces.append((line, []))
        faces[-1][1].extend(corners)
        is_open = is_wrapped and not has_end
    lacks_last_end = 0 < ended == len(rows) - 1 and not rows[-1][2] and source.text[-1] != "\n"
    if len(faces) < count or (lacks_last_end and len(rows[-1][1]) < _MOST_CORNERS):
        raise _cut_off(source, count, len(faces) - lacks_last_end, "faces")
    if len(faces) > count:
        raise source.error(faces[count][0], f"more follows the {count:,} faces that were counted")
    for line, face in faces:
        if len(face) < 3:
            raise source.error(line, f"a face needs 3 vertices, but has {len(face)} before its end")
    return faces


def _corners(source: Source, line: int, text: str, vertex_count: int) -> tuple[list[int], bool]:
    """The vertex numbers of one line, and whether a 0 ends them."""
    if re.search(r" 0 {4,}$", text[:_SEQUENCE_COLUMN]):
        text = text[:_SEQUENCE_COLUMN].rstrip()
    words = split_numbers(text)
    touch = vertex_count <= _LARGEST_INDEX and max(map(len, words), default=0) > _INDEX_WIDTH
    if touch and (aligned := _INDEX_COLUMNS.match(text)):
        rest = text[aligned.end() :]
        if not rest or (rest[0].isspace() and not re.match(r"\s*[0-9]", rest)):
            words = re.findall("....", aligned[0])
    corners = []
    for at, word in enumerate(words):
        if index := read_integer(source, line, word, "a vertex number"):
            corners.append(index)
        elif any(_leading_reals(words[at:])):
            raise source.error(line, "vertices follow the 0 that ends a face; they count from 1")
        else:
            return corners, True
    return corners, False


def write_object_dat(model: Model) -> bytes:
    """In the thesis's columns. A face of more than 20 corners is cut into triangles."""
    faces = [_turned(face) for face in _short_faces(model)]
    for count, what in ((len(model.vertices), "vertices"), (len(faces), "faces")):
        if not 0 < count <= _LARGEST_INDEX:
            raise MasklineError(
                f"OBJECT.DAT holds from 1 to {_LARGEST_INDEX:,} {what}, but the model has {count:,}"
            )
    lines = [
        _index_line([len(model.vertices)]),
        *("".join(map(_real_field, vertex)) for vertex in model.vertices.tolist()),
        _index_line([len(faces)]),
        *(_index_line([*(index + 1 for index in face), 0][:_MOST_CORNERS]) for face in faces),
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _short_faces(model: Model) -> list[list[int]]:
    pieces = [[face.tolist()] if len(face) <= _MOST_CORNERS else [] for face in model.faces]
    if not all(pieces):
        from plotter.topology import triangulate

        corners, owners = triangulate(model)
        is_long = model.faces.sizes[owners] > _MOST_CORNERS
        for triangle, face in zip(corners[is_long], owners[is_long], strict=True):
            pieces[face].append(model.faces.indices[triangle].tolist())
    return list(chain.from_iterable(pieces))


def _index_line(numbers: list[int]) -> str:
    return "".join(f"{number:{_INDEX_WIDTH}}" for number in numbers)


def _real_field(value: float) -> str:
    """As many digits as leave a blank before the field."""
    texts = chain([repr(value).upper()], (f"{value:#.{digits}G}" for digits in range(14, 0, -1)))
    return next(text for text in texts if len(text) < _REAL_WIDTH).rjust(_REAL_WIDTH)
