"""Argil's analyses, solved within this process.

    result = argil.run("slope.prm", set={"Material clay/Cohesion": 12})
    print(result.summary["factor_of_safety"])
"""

import atexit
import os
import sys
import warnings
from collections.abc import Mapping
from typing import Any

from .errors import ConvergenceError, Error, InputError, ResultWarning
from .result import Result
from .source import lines_of

# Ranks are the parallelism. deal.II reads this as it is loaded, and no later program should.
_limits_threads = "DEAL_II_NUM_THREADS" not in os.environ
os.environ.setdefault("DEAL_II_NUM_THREADS", "1")
from . import _engine  # noqa: E402

if _limits_threads:
    del os.environ["DEAL_II_NUM_THREADS"]
atexit.register(_engine.finish)

__all__ = ["ConvergenceError", "Error", "InputError", "Result", "ResultWarning", "rank", "run"]
__version__: str = _engine.version

_FAULTS: dict[int, type[Error]] = {2: InputError, 3: ConvergenceError}


def rank() -> int:
    """This process's rank under mpirun, and otherwise 0."""
    return _engine.rank()


def run(source: str | os.PathLike[str] | Mapping[str, Any], set: Mapping[str, Any] | None = None,
        output: str | os.PathLike[str] | None = None, *, resume: bool = False,
        verbose: bool = False) -> Result:
    """Solves a parameter file, or a nested dictionary of the same keys.

    `set` replaces values, as in {"Geometry/Height": 12}. Nothing is written unless `output` names a
    folder. Under mpirun, every rank must make the same call.
    """
    if resume and output is None:
        raise InputError("resume needs the folder of the earlier run. Give it as output.")
    overrides = [f"{'/'.join(path)}={value}" for path, value in lines_of(set or {})
                 if value is not None]
    sys.stdout.flush()
    code, message, files, pieces = _engine.run(
        None if isinstance(source, Mapping) else os.fsencode(source),
        list(lines_of(source)) if isinstance(source, Mapping) else [], overrides,
        None if output is None else os.fsencode(output), resume, not verbose)
    if code != 0:
        raise _FAULTS.get(code, Error)(message.decode(errors="replace"),
                                       Result(files, pieces) if files else None)
    result = Result(files, pieces)
    if not verbose and rank() == 0:
        for text, name in zip(result.summary["warnings"], result.summary["warning_codes"]):
            warnings.warn(ResultWarning(text, name), stacklevel=2)
    return result
