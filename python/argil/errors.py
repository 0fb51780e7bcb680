"""What a run raises, and what it warns with."""

from .result import Result


class Error(RuntimeError):
    """A run has failed. `result` holds what it had reached, if it got as far as a summary."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class InputError(Error, ValueError):
    """The input is at fault. The message names the place, the value and the remedy."""


class ConvergenceError(Error):
    """A solver found no answer. That says nothing of whether the ground stands."""


class ResultWarning(UserWarning):
    """Something that you must know before you trust a result. `code` is stable."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code
