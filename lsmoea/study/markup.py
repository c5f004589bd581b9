"""Numbers as the paper prints them, and tables of text in Markdown and LaTeX."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
}
# TeX's usual fonts lack these few. Those of the encoding T1 are bitmaps unless cm-super is
# installed, so nothing else is set in them.
_LATEX |= {
    character: rf"{{\fontencoding{{T1}}\selectfont\{name}}}"
    for character, name in {"þ": "th", "Þ": "TH", "ð": "dh", "Ð": "DH", '"': "textquotedbl"}.items()
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho"
_GREEK += " varsigma sigma tau upsilon phi chi psi omega"
_LATEX |= {
    chr(0x3B1 + i): f"$\\{name}$" if name != "o" else name for i, name in enumerate(_GREEK.split())
}
MEAN_DIGITS = 5
Block = list[list[str]]  # the lines of a table between two rules


class Bold(str):
    """Text to highlight."""


def scientific(value: float, digits: int) -> str:
    """Format a number with one leading zero removed from its exponent, as in 7.4209e-1."""
    return re.sub(r"e([+-])0", r"e\1", f"{value:.{digits - 1}e}")


def cell_text(mean: float, sd: float, mark: str = "") -> str:
    deviation = "n/a" if math.isnan(sd) else scientific(sd, 3)
    return f"{scientific(mean, MEAN_DIGITS)} ({deviation}) {mark}".strip()


def without_repeats(header: Sequence[str], block: Block) -> Block:
    """Return a block as it is printed: its name and its M appear only where they change."""
    shown = [list(line) for line in block]
    for above, line in zip(block, shown[1:], strict=False):
        for column in range(2 if header[1] == "M" else 1):
            line[column] = "" if line[column] == above[column] else line[column]
    return shown


def markdown_text(text: object) -> str:
    escaped = re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", str(text))
    return f"**{escaped}**" if isinstance(text, Bold) else escaped


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(markdown_text, line))} |" for line in lines)


def _latex_character(character: str) -> str:
    """Escape a character. One that pdfLaTeX lacks becomes its code point, so the file compiles."""
    if character in _LATEX:
        return _LATEX[character]
    latin = ord(character) <= 0xFF and unicodedata.category(character)[0] == "L"
    return character if character.isascii() or latin else f"(U+{ord(character):04X})"


def latex_plain(text: object) -> str:
    """Escape text for LaTeX, and prevent ligatures such as that of -- into a dash."""
    escaped = "".join(map(_latex_character, str(text)))
    return re.sub(r"([-,'`])(?=\1)|[!?](?=`)", r"\g<0>{}", escaped)


def latex_text(text: object) -> str:
    escaped = latex_plain(text)
    return rf"\cellcolor{{black!15}}\textbf{{{escaped}}}" if isinstance(text, Bold) else escaped


def latex_document(
    captions: Sequence[str], header: Sequence[object], blocks: Sequence[Sequence[Sequence[object]]]
) -> str:
    """Return a document whose page fits the table. Its `tabular` can be copied elsewhere."""

    def line(cells: Sequence[object]) -> str:
        return " & ".join(map(latex_text, cells)) + r" \\"

    body = "\n\\midrule\n".join("\n".join(map(line, block)) for block in [[header], *blocks])
    paragraphs = "\\par\\smallskip\n".join(latex_text(caption) for caption in captions if caption)
    return rf"""\documentclass{{article}}
\usepackage{{booktabs}}
\usepackage[table]{{xcolor}}
\newsavebox\body
\begin{{document}}
\sbox\body{{\small
\begin{{tabular}}{{{"l" * len(header)}}}
\toprule
{body}
\bottomrule
\end{{tabular}}}}
\setbox0\vbox{{\hsize\wd\body \parindent0pt \raggedright
{paragraphs}\par\medskip
\usebox\body}}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth\dimexpr\wd0+1in\relax \pdfpageheight\dimexpr\ht0+\dp0+1in\relax
\hoffset-0.5in \voffset-0.5in
\shipout\box0
\end{{document}}
"""
