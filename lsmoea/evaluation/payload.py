"""Packing a problem's functions, with their data, for other processes."""

import sys
import warnings
from importlib.machinery import PathFinder
from types import ModuleType

import cloudpickle

from lsmoea.core import calling
from lsmoea.core.errors import InputError
from lsmoea.core.functions import Functions
from lsmoea.evaluation import fingerprints, in_worker

cloudpickle.register_pickle_by_value(calling)
cloudpickle.register_pickle_by_value(in_worker)


def _loaded_from_a_path() -> list[ModuleType]:
    """The modules that a worker could not import by name, such as the FILE.py of `lsmoea run`."""
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and "." not in name
        and name == vars(module).get("__name__") != "__main__"
        and name not in sys.stdlib_module_names
        and str(vars(module).get("__file__")).endswith(".py")
        and "__path__" not in vars(module)
        and PathFinder.find_spec(name) is None
    ]


def pickled(task: calling.Task) -> bytes:
    """Pickle the functions, by value where need be, so that a lambda too reaches the workers."""
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _loaded_from_a_path() if module.__name__ not in already]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(task))
    except Exception as error:
        raise InputError(
            f"The function cannot be sent to workers ({error}). Open files, locks and "
            "connections inside it, or pass a ThreadPoolExecutor as `workers`."
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def warn_of_generators(functions: Functions) -> None:
    if not functions.seeded and fingerprints.carries_generator(functions.callables):
        warnings.warn(
            "The function carries a random generator. Each worker gets a copy of it, so all draw "
            "the same numbers. Pass seeded=True to Problem, and draw from the seeds that the "
            "function then gets as its second argument.",
            RuntimeWarning,
            stacklevel=4,
        )
