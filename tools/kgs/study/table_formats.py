"""A table of errors and orders as text, CSV, Markdown or LaTeX. A user's words stay text."""

import csv
import io
import math
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from kgs.study.table import Errors, Row, Table

Line = list[str]


@dataclass(frozen=True)
class _Markup:
    text: Callable[[str], str]
    error: Callable[[float], str]
    formula: Callable[[str], str]
    symbols: dict[str, str]


def _caption(table: Table, markup: _Markup) -> str:
    rows = [row for row in table.rows if row.reference]
    sentences = [f"Errors of {markup.text(table.scheme)} at t = {table.t} in the "
                 f"{markup.symbols[table.norm]} norm."]
    for is_exact in (True, False):
        if group := [row for row in rows if (row.doubt is None) == is_exact]:
            values = ", ".join(row.value or "" for row in group)
            scope = f" for {table.against} = {values}" if len(group) < len(rows) else ""
            sentences.append(f"The reference{markup.text(scope)} is {_reference(group, markup)}.")
    if any(row.is_doubtful(column, field) for row in rows for field in Errors._fields
           for column in range(len(row.errors))):
        sentences.append(f"A {markup.symbols['doubt']} marks an error that is less than four times "
                         "its reference's own.")
    return " ".join(sentences)


def _reference(rows: list[Row], markup: _Markup) -> str:
    names = list(dict.fromkeys(row.reference for row in rows))
    if not (doubts := [row.doubt for row in rows if row.doubt]):
        return names[0]
    z, psi = (markup.error(max(parts)) for parts in zip(*doubts))
    return (f"{' or '.join(names)}, whose own error is about {z} in {markup.symbols['z']} and "
            f"{psi} in {markup.symbols['psi']}{' at most' if len(rows) > 1 else ''}")


def _blocks(table: Table, markup: _Markup) -> Iterator[list[Line]]:
    """One for each field: a heading, and then each row's errors above its orders."""
    name = markup.text(table.vary.name)
    for field in Errors._fields:
        lines = [[f"error in {markup.symbols[field]}",
                  *(f"{name} = {markup.text(value)}" for value in table.vary.values)]]
        for row in table.rows:
            label = ("worst" if row.value is None else
                     f"{table.against} = {row.value}" if table.against else "error")
            lines.append([markup.text(label), *(_error(row, column, field, markup)
                                                for column in range(len(row.errors)))])
            lines.append(["order", *("" if math.isnan(order) else markup.formula(f"{order:.2f}")
                                     for order in row.orders(field))])
        yield lines


def _error(row: Row, column: int, field: str, markup: _Markup) -> str:
    if math.isinf(error := getattr(row.errors[column], field)):
        return "blew up"
    return markup.error(error) + (markup.symbols["doubt"] if row.is_doubtful(column, field) else "")


def _aligned(blocks: list[list[Line]]) -> list[list[Line]]:
    first, *widths = (max(map(len, column)) for column in zip(*chain(*blocks)))
    return [[[label.ljust(first), *map(str.rjust, cells, widths)] for label, *cells in block]
            for block in blocks]


_PLAIN = {"z": "z", "psi": "psi", "l2": "L2", "h1": "H1", "max": "maximum", "doubt": "*"}


def as_text(table: Table) -> str:
    markup = _Markup(str, "{:.2e}".format, str, _PLAIN)
    blocks = ("\n".join("   ".join(line).rstrip() for line in block)
              for block in _aligned(list(_blocks(table, markup))))
    return "\n\n".join([textwrap.fill(_caption(table, markup), 100), *blocks])


def as_markdown(table: Table) -> str:
    markup = _Markup(lambda text: re.sub(r"([][\\`*_|<>$~&])", r"\\\1", " ".join(text.split("\n"))),
                     "{:.2e}".format, str,
                     {**_PLAIN, "psi": "ψ", "l2": "L²", "h1": "H¹", "doubt": r"\*"})
    parts = [_caption(table, markup)]
    for heading, *lines in _aligned(list(_blocks(table, markup))):
        rule = ["-" * len(heading[0]), *("-" * (len(cell) - 1) + ":" for cell in heading[1:])]
        parts.append("\n".join(f"| {' | '.join(line)} |" for line in (heading, rule, *lines)))
    return "\n\n".join(parts)


def as_latex(table: Table) -> str:
    """A float that needs no package."""
    markup = _Markup(_latex_text, _latex_error, "${}$".format, {
        **_PLAIN, "z": "$z$", "psi": r"$\psi$", "l2": "$L^2$", "h1": "$H^1$", "doubt": "$^*$"})
    body = []
    for block in _aligned(list(_blocks(table, markup))):
        heading, *lines = (" & ".join(line) + r" \\" for line in block)
        body += [heading, r"\hline", *lines, r"\hline"]
    return "\n".join([r"\begin{table}", r"\centering", rf"\caption{{{_caption(table, markup)}}}",
                      rf"\begin{{tabular}}{{l{'r' * len(table.vary.values)}}}", r"\hline", *body,
                      r"\end{tabular}", r"\end{table}"])


def _latex_error(error: float) -> str:
    digits, exponent = f"{error:.2e}".split("e")
    return rf"${digits} \times 10^{{{int(exponent)}}}$" if error else "$0$"


_LATEX = {**{mark: "\\" + mark for mark in "#$%&_{}"}, **{mark: f"${mark}$" for mark in "<>|*-"},
          "\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': "''", "`": r"\`{}"}
_GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho "
          "varsigma sigma tau upsilon phi chi psi omega").split()
_LATEX.update({chr(ord("α") + place): f"${'' if name == 'o' else chr(92)}{name}$"
               for place, name in enumerate(_GREEK)})
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))


def _latex_text(text: str) -> str:
    return "".join(map(_latex_character, text))


def _latex_character(character: str) -> str:
    """pdflatex stops at one that its fonts lack, so such a one is given by its number."""
    if character in _LATEX or " " <= character <= "~":
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return " " if character.isspace() else f"(U+{ord(character):04X})"


def as_csv(table: Table) -> str:
    """A line for each run, with every digit."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    skipped = 0 if table.against else 1
    writer.writerow([_cell(table.against), table.vary.name, "error_z", "order_z", "error_psi",
                     "order_psi", "reference", "reference_error_z",
                     "reference_error_psi"][skipped:])
    for row in table.rows:
        orders = [["" if math.isnan(order) else order for order in row.orders(field)]
                  for field in Errors._fields]
        for value, errors, order_z, order_psi in zip(table.vary.values, row.errors, *orders):
            writer.writerow(["worst" if row.value is None else _cell(row.value), _cell(value),
                             errors.z, order_z, errors.psi, order_psi, row.reference,
                             *(row.doubt or ("", ""))][skipped:])
    return file.getvalue().removesuffix("\n")


def _cell(text: str) -> str:
    """A spreadsheet would take -x^2 for a formula of its own."""
    is_number = re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text, re.IGNORECASE)
    return "'" + text if text.startswith(tuple("=+-@")) and not is_number else text


FORMATS = {"text": as_text, "csv": as_csv, "markdown": as_markdown, "latex": as_latex}
