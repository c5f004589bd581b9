"""`lsmoea list` can be read, and copied from."""

import itertools
import re

from user_files import cli

from lsmoea.algorithms import ALGORITHMS
from lsmoea.problems import PROBLEMS


def listed():
    """The words after each algorithm's name, and the problems."""
    algorithms, problems, _ = re.split(r"\n(?:Problems|Compare .*):\n", cli("list"))
    entries = [entry.split() for entry in re.split(r"\n  (?=\S)", algorithms)[1:]]
    return {name: words for name, *words in entries}, problems.split()


def test_every_name_and_parameter_is_one_whole_word():
    algorithms, problems = listed()
    assert algorithms.keys() == ALGORITHMS.keys()
    assert problems == list(PROBLEMS)
    for name, words in algorithms.items():
        assert set(words) <= {f"{key}={value}" for key, value in vars(ALGORITHMS[name]).items()}


def test_variants_follow_their_algorithm_and_show_what_they_change():
    algorithms, _ = listed()
    assert len(algorithms["LSMOEA-DVS"]) == len(vars(ALGORITHMS["LSMOEA-DVS"]))
    assert algorithms["LSMOEA-DVS-without-2-4"] == ["dominance_filter=False", "final_cut=False"]
    families = [kind for kind, _ in itertools.groupby(type(ALGORITHMS[n]) for n in algorithms)]
    assert len(families) == len(set(families))


def test_parameters_start_in_one_column_and_lines_fit():
    lines = cli("list").splitlines()
    assert len({re.search(r"\S+=", line).start() for line in lines if "=" in line}) == 1
    assert max(map(len, lines)) <= 100


def test_it_recommends_the_stronger_variant_of_each_baseline():
    recommended = set(re.split(r"\n(?=\S)", cli("list"))[2].split(":")[1].split())
    assert {"FDV-swarm", "LMOCSO-filtered", "WOF-repaired"} <= recommended <= ALGORITHMS.keys()
    assert recommended.isdisjoint(["FDV", "LMOCSO", "WOF"])
