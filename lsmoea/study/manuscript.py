"""A table as a LaTeX float, which a two-column manuscript takes in with no package."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence

from lsmoea.study.markup import Block, Bold, latex_plain, without_repeats

MOST_CHARACTERS = 160  # of the algorithms' columns side by side: seven usual ones
MOST_IN_A_COLUMN = 76  # characters of a whole line, which then fit one column in about 6.5 pt
MOST_LINES = 58  # in one float, which leaves room for its caption and notes on IEEEtran's page
NAME_WIDTH = 20  # characters, beyond which a name is wrapped

# TeX measures the table, and takes the largest type up to 8 pt in which it fits the page.
_FLOAT = r"""\begin{%(environment)s}[!tp]
%(caption)s
\normalfont
\def\tablebody{%%
%(tabulars)s}
\dimen8=8.25pt
\loop
  \advance\dimen8 by -0.25pt
  \setbox8\vbox{\fontsize{\dimen8}{1.3\dimen8}\selectfont\tabcolsep=0.4em\tablebody}
\ifdim\ifdim\dimen8>3pt \wd8\else 0pt\fi>\linewidth\repeat
\centerline{\box8}
\smallskip
{\scriptsize\raggedright %(notes)s\par}
\end{%(environment)s}
"""


def _wrapped(name: str) -> list[str]:
    return textwrap.wrap(name, NAME_WIDTH)


def _name(name: str) -> str:
    lines = [latex_plain(line) for line in _wrapped(name)]
    stacked = r"\\".join(lines)
    return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{stacked}\end{{tabular}}" if lines[1:] else stacked


def _value(text: str) -> str:
    return rf"\textbf{{{latex_plain(text)}}}" if isinstance(text, Bold) else latex_plain(text)


def _height(names: Sequence[str]) -> int:
    return max([1, *(len(_wrapped(name)) for name in names)])


def _column_groups(header: list[str], blocks: list[Block], keys: int) -> list[range]:
    """Split the columns after the keys into groups of similar size that fit across the page."""
    lines = [line for block in blocks for line in block]
    count = len(header) - keys
    width = sum(max((len(line[k]) for line in lines), default=1) for k in range(keys, len(header)))
    size = math.ceil(count / max(1, math.ceil(width / MOST_CHARACTERS)))
    return [
        range(start, min(start + size, len(header))) for start in range(keys, len(header), size)
    ]


def _is_narrow(header: list[str], blocks: list[Block]) -> bool:
    """Whether the table fits one of the page's two columns. A gap counts as two characters."""
    columns = zip(header, *(line for block in blocks for line in block), strict=True)
    widths = (max(min(len(name), NAME_WIDTH), *map(len, rest), 0) for name, *rest in columns)
    return sum(width + 2 for width in widths) <= MOST_IN_A_COLUMN


def _pages(blocks: list[Block], keys: int, room: int) -> Iterator[tuple[list[Block], int]]:
    """Split the blocks into pages of at most `room` lines, and yield each with its height."""
    page: list[Block] = []
    used = 0
    for block in blocks:
        for position, line in enumerate(block):
            height = _height(line[1 if position else 0 : keys])  # A block is named once.
            if page and used + height > room:
                yield page, used
                page = []
                used = 0
            if not page or position == 0:
                page.append([])
            page[-1].append(line)
            used += height
    yield page, used


def _tabular(header: list[str], blocks: list[Block], keys: int, columns: range) -> str:
    def row(names: Sequence[str], values: Sequence[str]) -> str:
        return " & ".join([*map(_name, names), *map(_value, values)]) + r" \\"

    parts = [row([*header[:keys], *(header[k] for k in columns)], [])]
    for block in blocks:
        lines = without_repeats(header, block)
        parts.append("\n".join(row(line[:keys], [line[k] for k in columns]) for line in lines))
    body = "\n\\hline\n".join(parts)
    start = rf"\hbox{{\begin{{tabular}}{{@{{}}{'l' * (keys + len(columns))}@{{}}}}"
    return f"{start}\n\\hline\n{body}\n\\hline\n\\end{{tabular}}}}"


def latex_body(
    name: str, captions: Sequence[str], header: list[str], blocks: list[Block], keys: int
) -> str:
    """Return a float labelled `tab:<name>`, whose first `keys` columns name the rows.

    It is a `table` if it fits one column of the page, and otherwise a `table*`.

    The first caption is the title, and the others are notes below the table. Columns that do not
    fit across the page go below the others, and what does not fit on it goes into further floats.
    """
    groups = _column_groups(header, blocks, keys)
    heading = _height(header) + 1
    floats: list[list[str]] = []
    free = 0
    for page, lines in _pages(blocks, keys, MOST_LINES - heading):
        for columns in groups:
            if heading + lines > free:
                floats.append([])
                free = MOST_LINES
            floats[-1].append(_tabular(header, page, keys, columns))
            free -= heading + lines

    title = latex_plain(re.sub(r"^Table \d+\. ", "", captions[0]))  # LaTeX numbers it.
    first = rf"\caption{{{title}}}\label{{tab:{name}}}"
    further = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}"
    notes = " ".join(map(latex_plain, captions[1:]))
    return "".join(
        _FLOAT
        % {
            "environment": "table" if _is_narrow(header, blocks) else "table*",
            "caption": further if number else first,
            "tabulars": "\n\\medskip\n".join(tabulars),
            "notes": notes,
        }
        for number, tabulars in enumerate(floats)
    )
