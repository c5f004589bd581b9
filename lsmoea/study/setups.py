"""What a table says of how its columns were run: their variants and real population sizes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lsmoea.algorithms import DVS, FDV, LMOCSO, WOF, Algorithm, get_algorithm
from lsmoea.core.errors import InputError
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, Study, Table

# What to compare a new algorithm with: for each baseline, the variant that is not held back.
RECOMMENDED = [
    "FDV-swarm",
    "LMOCSO-filtered",
    "WOF-repaired",
    "LMOEA-DS",
    "LSMOF",
    "LSMOEA-DVS",
    "DGEA",
    "LERD",
    "MOEAD-DE",
    "NSGA-II",
]
_DEPARTURES = ("mating_pool", "dominance_filter", "adaptation", "final_cut")
_READINGS = {
    "LSMOEA-DVS": "with lsmoea's four changes to the published text",
    "LSMOEA-DVS-as-written": "exactly as its paper describes it",
}


class Setup(NamedTuple):
    """An algorithm as it runs with some number of objectives."""

    variant: str  # "" if the algorithm has only one
    population_size: int
    is_compiled: bool


Setups = Mapping[tuple[str, int], Setup]  # by the column's name and the number of objectives


def _reading_of(dvs: DVS) -> str:
    for name, words in _READINGS.items():
        if all(getattr(dvs, key) == getattr(get_algorithm(name), key) for key in _DEPARTURES):
            return words
    return "with " + ", ".join(f"{key}={getattr(dvs, key)}" for key in _DEPARTURES)


def variant_of(algorithm: Algorithm) -> str:
    """Words that tell a built-in algorithm from the others that the field runs under its name."""
    match algorithm:
        case FDV(optimizer="swarm"):
            return "with its swarm, PlatEMO's default"
        case FDV():
            return "with NSGA-II inside, not PlatEMO's default swarm"
        case LMOCSO(dominance_filter=True):
            return "with the dominance filter of PlatEMO 4"
        case LMOCSO():
            return "without the dominance filter that PlatEMO 4 added"
        case WOF(weight_search="repaired"):
            return "with NSGA-II inside and a repaired weight search"
        case WOF():
            return "with NSGA-II inside and PlatEMO's faulty weight search"
        case DVS():
            return _reading_of(algorithm)
    return ""


def setup_of(source: AlgorithmSource, n_obj: int) -> Setup:
    algorithm, is_built_in = source.build(), not is_file_source(source.source)
    variant = variant_of(algorithm) if is_built_in else ""
    return Setup(variant, algorithm.real_population_size(n_obj), is_built_in)


def setups_of(study: Study) -> Setups:
    """Raises an InputError that names the algorithm, if it cannot run with its population size."""
    setups = {}
    for (name, n_obj), source in study.sources.items():
        try:
            setups[name, n_obj] = setup_of(source, n_obj)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return setups


def _grouped[Key](pairs: Iterable[tuple[str, Key]]) -> dict[Key, list[str]]:
    groups: dict[Key, list[str]] = {}
    for name, key in pairs:
        groups.setdefault(key, []).append(name)
    return groups


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _sizes(columns: list[str], n_obj: int, setups: Setups) -> str:
    """The commonest size needs no names."""
    groups = _grouped((name, setups[name, n_obj].population_size) for name in columns)
    *rare, usual = sorted(groups, key=lambda size: (len(groups[size]), size))
    named = [f"{size} for {_joined(groups[size])}" for size in rare]
    rest = "the others" if len(groups[usual]) > 1 else groups[usual][0]
    return ", and ".join([", ".join(named), f"{usual} for {rest}"]) if rare else str(usual)


def remarks_on(table: Table, setups: Setups) -> str:
    """Sentences on the variants and the population sizes of a table's columns."""
    if not table.cells:
        return ""
    objectives = sorted({row.M for row in table.rows})
    own = {name: setups[name, objectives[0]] for name in table.columns}
    sentences = [
        f"{_joined(names)} {'are' if names[1:] else 'is'} run {variant}."
        for variant, names in _grouped((name, own[name].variant) for name in own).items()
        if variant
    ]
    sentences += [
        f"With {n_obj} objectives the population size is {_sizes(table.columns, n_obj, setups)}."
        for n_obj in objectives
    ]
    interpreted = [name for name, setup in own.items() if not setup.is_compiled]
    if table.indicator == "seconds" and 0 < len(interpreted) < len(own):
        sentences.append(
            f"The built-in algorithms are compiled, unlike the Python code of "
            f"{_joined(interpreted)}, so these times compare implementations and not algorithms."
        )
    return " ".join(sentences)
