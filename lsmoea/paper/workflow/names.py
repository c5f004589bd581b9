"""The algorithms and problems that a configuration's names stand for."""

from collections.abc import Iterable

from lsmoea.algorithms import ALGORITHMS
from lsmoea.core.errors import InputError, match_name
from lsmoea.paper.design.layout import BEYOND_ALGORITHMS, PAPER_NAMES, SUITES, twin_of
from lsmoea.problems import PROBLEMS
from lsmoea.study.config import Settings
from lsmoea.study.loading import is_file_source
from lsmoea.study.model import AlgorithmSource, ProblemSource, Sweep


def _not_hidden(kind: str, own: Iterable[str], built_in: Iterable[str]) -> list[str]:
    """The built-in names that the user's leave free. Those of the paper's study cannot be taken."""
    reserved = {*PAPER_NAMES, *PAPER_NAMES.values(), *BEYOND_ALGORITHMS}
    taken = {n.casefold() for n in built_in if n in reserved or n.startswith(tuple(SUITES))}
    for name in own:
        if name.casefold() in taken:
            raise InputError(f"The {kind} name {name!r} is taken; choose another for yours.")
        taken.add(name.casefold())
    return [name for name in built_in if name.casefold() not in map(str.casefold, own)]


def under_reading(name: str, settings: Settings) -> str:
    return twin_of(name, settings["reading"])


def algorithm_sources(settings: Settings) -> tuple[dict[str, AlgorithmSource], list[Sweep]]:
    """Every algorithm that may be named, with a further one for each value of a sweep."""
    own = settings["custom_algorithms"]
    sources = {name: AlgorithmSource(name) for name in _not_hidden("algorithm", own, ALGORITHMS)}
    sources |= {name: AlgorithmSource(**entry) for name, entry in own.items()}
    for given, parameters in settings.get("parameters", {}).items():
        name = under_reading(match_name("algorithm", given, sources), settings)
        sources[name] = sources[name].with_parameters(parameters)
    sweeps = []
    for given, parameters in settings.get("sweep", {}).items():
        name = under_reading(match_name("algorithm", given, sources), settings)
        for parameter, values in parameters.items():
            columns = {f"{name} {parameter}={value}": value for value in values}
            sweeps.append(Sweep(name, parameter, columns))
            for column, value in columns.items():
                if column in sources:
                    raise InputError(f"The sweep's column {column!r} has the name of another.")
                sources[column] = sources[name].with_parameters({parameter: value})
    for source in sources.values():
        source.build()
    return sources, sweeps


def problem_sources(settings: Settings) -> dict[str, ProblemSource]:
    own = settings["custom_problems"]
    sources = {name: ProblemSource(name) for name in _not_hidden("problem", own, PROBLEMS)}
    for name, entry in own.items():
        source = entry["source"]
        sources[name] = ProblemSource(
            source if is_file_source(source) else match_name("problem", source, PROBLEMS)
        )
    return sources
