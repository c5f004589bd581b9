"""The examples in the docs run, and the reference is whole."""

import re
from pathlib import Path

import pytest
from doc_examples import run_examples

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "page",
    [
        page.relative_to(ROOT).as_posix()
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
        if page.name != "archive.md"  # Its commands replay many runs.
        and re.search(r"^(```python|lsmoea )", page.read_text(encoding="utf-8"), re.M)
    ],
)
def test_examples_in_the_docs(page, project):
    run_examples(ROOT / page, project)


def test_the_api_reference_names_everything_public():
    import lsmoea

    text = (ROOT / "docs/api.md").read_text()
    names = [*lsmoea.__all__, *lsmoea.operators.__all__]
    names += [
        name for algorithm in lsmoea.algorithms.ALGORITHMS.values() for name in vars(algorithm)
    ]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
