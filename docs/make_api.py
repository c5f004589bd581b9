"""Write api.md from the docstrings: `python docs/make_api.py`."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString

import lsmoea
from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.files import write_text

PAGE = Path(__file__).with_name("api.md")
INTRODUCTION = """\
<!-- Do not edit: `python docs/make_api.py` writes this page from the docstrings. -->
# API reference

Everything is in `lsmoea`, and `help()` shows the same text. Other modules are internal, and may
change. Bad input raises `InputError`, a `ValueError`.

```python
import lsmoea

problem = lsmoea.get_problem("LSMOP1", n_obj=3, n_var=1000)
front = problem.pareto_front()
result = lsmoea.minimize(problem, lsmoea.DVS(mu=20), evaluations=20_000, seed=1)
assert (problem.evaluate(result.X) == result.F).all()
curve = [(at.evaluations, lsmoea.igd(at.F, front)) for at in result.history]
print(lsmoea.igd(result.F, front), lsmoea.hv(result.F, front))
```"""
PUBLIC = {name: getattr(lsmoea, name) for name in lsmoea.__all__ if name != "operators"}
PUBLIC |= {f"operators.{n}": getattr(lsmoea.operators, n) for n in lsmoea.operators.__all__}
BUILT_IN = [name for name, item in PUBLIC.items() if item in map(type, ALGORITHMS.values())]
# Each chapter's opening words, and its names. A new public name needs a place here.
CHAPTERS = {
    "Optimising": (
        "[Options](options.md) explains long runs, and [ask and tell](options.md#ask-and-tell).",
        ["minimize", "Optimizer", "Checkpoint", "InputError"],
    ),
    "Problems": (
        "[Your problem](problems.md) shows how to state one. Besides DTLZ1-7, LSMOP1-9 and WFG1-9, "
        "[moved and practical problems](beyond.md#problems) are built in.",
        ["Problem", "get_problem"],
    ),
    "Results": (
        "A saved result is a NumPy `.npz` file of format 4, with the arrays `X`, `F`, `G`, `H`, "
        "`maximize`, `integrality`, `history_evaluations`, `history_sizes` and `history_F`, and "
        "the other fields as JSON in `about`. Format 3 lacks `integrality`, `variables`, "
        "`objectives` and `facts`. Format 2 also lacks `H` and `failures`, which is then None. "
        "Format 1 also lacks `G`, `maximize` and `stopped_by`; it opens as "
        "unconstrained and minimised, with `stopped_by` None.",
        ["Result", "Snapshot"],
    ),
    "Indicators": (
        "IGD and HV are [the paper's indicators](verdicts.md#indicators).",
        ["igd", "igd_plus", "hv"],
    ),
    "Algorithms": (
        "`minimize` takes an object of one of these classes, or one of its names. The "
        "endings `-mu2` to `-mu30` are those of Figure 10, and `-as-written` makes none of "
        "[the departures](fidelity.md). Descent is [our own](beyond.md#descent). "
        "[Studies](studies.md#which-rivals-to-compare-with) says which variants to compare with.",
        ["get_algorithm", *BUILT_IN],
    ),
    "Writing an algorithm": (
        "[Your algorithm](algorithms.md) has an example. `len(population)` counts its members.",
        ["Algorithm", "Run", "Population", *(name for name in PUBLIC if "." in name)],
    ),
}


def members(name: str) -> dict[str, Any]:
    """A class's public methods and properties. Of the built-in algorithms, DVS has public steps."""
    if not inspect.isclass(owner := PUBLIC[name]) or (name in BUILT_IN and name != "DVS"):
        return {}
    found = {key: getattr(owner, key) for key in vars(owner) if not key.startswith("_")}
    kinds = (property, cached_property)
    return {k: item for k, item in found.items() if callable(item) or isinstance(item, kinds)}


def parsed(item: Any) -> NumpyDocString:
    return NumpyDocString(inspect.getdoc(item) or "")


def prose(lines: list[str], first: str = "", rest: str = "") -> str:
    text = re.sub(r"(\[\d+\])_", r"\1", "\n".join(lines).replace("``", "`"))
    text = re.sub(r"\bdocs/(\w+\.md)", r"[\1](\1)", text)
    options: Any = {"break_long_words": False, "break_on_hyphens": False}
    return "\n\n".join(
        textwrap.fill(
            " ".join(part.split()),
            100,
            initial_indent=rest if k else first,
            subsequent_indent=rest,
            **options,
        )
        for k, part in enumerate(text.split("\n\n"))
    )


def signature_of(item: Any) -> inspect.Signature:
    """`Algorithm` catches misspelt keywords itself, and so hides that it takes only its fields."""
    if item is not lsmoea.Algorithm:
        return inspect.signature(item)
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Signature(
        [inspect.Parameter(f.name, keyword, default=f.default) for f in fields(item)]
    )


def call(name: str, item: Any) -> str:
    """The signature without its annotations, which the parameters' entries put in words."""
    signature = signature_of(item)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def entry(name: str, item: Any) -> Iterator[str]:
    doc = parsed(item)
    yield f"### {name}" if name in PUBLIC else f"#### `{call(name, item)}`"
    if name in PUBLIC and (inspect.isroutine(item) or doc["Parameters"]):
        text = textwrap.fill(call(name, item), 96, subsequent_indent="    ", break_on_hyphens=False)
        yield f"```text\n{text}\n```"
    yield prose(doc["Summary"] + [""] + doc["Extended Summary"]).strip()
    if names := [f"`{key}`" for key, algorithm in ALGORITHMS.items() if type(algorithm) is item]:
        yield prose(
            [f"Its names are {', '.join(names)}." if names[1:] else f"Its name is {names[0]}."]
        )
    for title in (
        "Parameters",
        "Other Parameters",
        "Attributes",
        "Returns",
        "Yields",
        "Raises",
        "Warns",
    ):
        lines = []
        for field in doc[title]:
            label = (
                f"`{field.name}` ({field.type})"
                if field.name and field.type
                else f"`{field.name or field.type}`"
            )
            lines.append(prose([f"{label}:", *field.desc], "- ", "  "))
        if lines:
            yield f"**{title}**\n\n" + "\n".join(lines)
    properties = [
        prose([f"`{key}`:", inspect.getdoc(member) or ""], "- ", "  ")
        for key, member in (members(name) if name in PUBLIC else {}).items()
        if not callable(member)
    ]
    if properties:
        yield "**Properties**\n\n" + "\n".join(properties)
    if doc["Notes"]:
        yield prose(doc["Notes"])
    if references := re.split(r"\.\. \[\w+\]", "\n".join(doc["References"]))[1:]:
        yield "**References**\n\n" + "\n".join(
            prose([text.strip()], "- ", "  ") for text in references
        )
    if doc["Examples"]:
        yield "```pycon\n" + "\n".join(doc["Examples"]) + "\n```"


def blocks() -> Iterator[str]:
    yield INTRODUCTION
    rows = ["| Chapter | Names |", "| --- | --- |"]
    for title, (_, names) in CHAPTERS.items():
        links = (f"[`{name}`](#{name.replace('.', '').lower()})" for name in names)
        rows.append(f"| {title} | {', '.join(links)} |")
    yield "\n".join(rows)
    for title, (opening, names) in CHAPTERS.items():
        yield f"## {title}\n\n{prose([opening])}"
        for name in names:
            yield from entry(name, PUBLIC[name])
            for key, member in members(name).items():
                if callable(member):
                    yield from entry(f"{name}.{key}", member)


def page() -> str:
    return "\n\n".join(blocks()) + "\n"


if __name__ == "__main__":
    write_text(PAGE, page())
