"""The examples in the docs run."""

import pytest
from doc_examples import PRESENT


@pytest.mark.slow
@pytest.mark.parametrize("name", PRESENT)
def test_examples_in_the_docs(name, project):
    PRESENT[name].run(project)
