"""The examples in the docs run, and the reference is whole."""

import re

import pytest
from doc_examples import PRESENT, ROOT


@pytest.mark.parametrize("name", PRESENT)
def test_examples_in_the_docs(name, project):
    PRESENT[name].run(project)


def test_the_api_reference_names_everything_public():
    import lsmoea

    text = (ROOT / "docs/api.md").read_text()
    names = [*lsmoea.__all__, *lsmoea.operators.__all__]
    names += [
        name for algorithm in lsmoea.algorithms.ALGORITHMS.values() for name in vars(algorithm)
    ]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
