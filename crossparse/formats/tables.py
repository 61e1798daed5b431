"""Rows of cells, from a spreadsheet or from text with separators."""

import csv
import io
import re
import warnings
from collections import Counter

from crossparse.formats.text import open_bytes, read_lines, suffixes
from crossparse.runtime.errors import InputError, warn
from crossparse.runtime.files import FilePath

Row = tuple[int, list[str]]  # The line's number, and its cells.

_QUOTED_CELL = re.compile(r'(?<![^\t\n])"(?:[^"]|"")*+"(?![^\t\n])')


def read_sentence_rows(path: FilePath, encoding: str | None) -> list[Row]:
    """Read a table whose cells are sentences. Only a .csv file may be split at punctuation."""
    if _is_spreadsheet(path):
        return _spreadsheet_rows(path)
    lines = list(read_lines(path, encoding))
    if ".csv" in suffixes(path) or _has_spreadsheet_quotes("\n".join(lines)):
        # Sentences hold commas, so prefer a rarer mark that splits as many rows.
        unquoted = list(map(_outside_quotes, lines))
        delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in unquoted))
        return _csv_rows(lines, delimiter, path)
    return _split_rows(lines, max(("\t", "|||"), key=lambda m: sum(m in line for line in lines)))


def read_word_rows(path: FilePath, encoding: str | None) -> list[Row]:
    """Read a table that starts each row with a word, so that its first mark is the separator."""
    if _is_spreadsheet(path):
        return _spreadsheet_rows(path)
    lines = list(read_lines(path, encoding))
    firsts = (re.search(r"\t|\|\|\||[;,]", _outside_quotes(line)) for line in lines if line.strip())
    votes = Counter(match[0] if match else " " for match in firsts)
    # A title has no separator, and a phrase before a tab may hold a comma.
    if 2 * sum("\t" in line.strip() for line in lines) > votes.total():
        separator = "\t"
    else:
        separator = max(("\t", "|||", ";", ",", " "), key=lambda mark: votes[mark])
    if separator in (";", ",") or _has_spreadsheet_quotes("\n".join(lines)):
        return _csv_rows(lines, separator[0], path)
    if separator == "\t":  # Words hold no quotation marks, so these are a spreadsheet's.
        lines = [_QUOTED_CELL.sub(lambda cell: cell[0][1:-1].replace('""', '"'), x) for x in lines]
    return _split_rows(lines, None if separator == " " else separator)


def _outside_quotes(line: str) -> str:
    return "".join(line.split('"')[::2])


def _has_spreadsheet_quotes(text: str) -> bool:
    """Tell a spreadsheet's quoted cells from sentences that merely are quotations."""
    rest = _QUOTED_CELL.sub("", text)
    if "\t" not in rest or '"' in rest:
        return False
    return not rest.strip() or any('"' in cell[1:-1] for cell in _QUOTED_CELL.findall(text))


def _split_rows(lines: list[str], separator: str | None) -> list[Row]:
    return _filled([(number, line.split(separator)) for number, line in enumerate(lines, 1)])


def _csv_rows(lines: list[str], delimiter: str, path: FilePath) -> list[Row]:
    # Spaces after a closing quote are not valid CSV, but people type them.
    cleaned = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(cleaned, delimiter=delimiter, strict=True, skipinitialspace=True)
    rows, start = [], 1
    try:
        for row in reader:
            rows.append((start, row))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"this is not valid CSV: {error}", path, start) from None
    return _filled(rows)


def _is_spreadsheet(path: FilePath) -> bool:
    if {".xls", ".ods", ".numbers"} & set(suffixes(path)):
        raise InputError("this kind of spreadsheet cannot be read: save it as .xlsx or .csv", path)
    return ".xlsx" in suffixes(path)


def _spreadsheet_rows(path: FilePath) -> list[Row]:
    import openpyxl  # Slow to import, and seldom needed.

    with open_bytes(path) as stream:
        content = io.BytesIO(stream.read())
    sheets = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles, which we skip.
            for sheet in openpyxl.load_workbook(content, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # Some programs record a wrong size.
                cells = (
                    ["" if cell is None else str(cell) for cell in row] for row in sheet.values
                )
                if rows := _filled(list(enumerate(cells, 1))):
                    sheets[sheet.title] = rows
    except Exception as error:  # A damaged workbook fails in many ways, deep in the library.
        raise InputError("this is not an .xlsx workbook, or it is damaged", path) from error
    # The first sheet may be a cover, so take the one with the most rows of two or more cells.
    title = max(sheets, key=lambda name: sum(map(_has_two_cells, sheets[name])), default="")
    if len(sheets) > 1:
        warn(f"read only the longest of {len(sheets)} sheets, {title!r}", path)
    rows = sheets.get(title, [])
    width = max((len(cells) for _, cells in rows), default=0)
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _has_two_cells(row: Row) -> bool:
    return sum(bool(cell.strip()) for cell in row[1]) > 1


def _filled(rows: list[Row]) -> list[Row]:
    return [(number, cells) for number, cells in rows if "".join(cells).strip()]
