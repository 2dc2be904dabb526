"""What goes wrong, as Python's exceptions and warnings."""
import inspect
import warnings


class RayfanError(Exception):
    """rayfan could not do the work, or could not be started."""


class InputError(RayfanError, ValueError):
    """A fault in a scenario, a file or an option. The message gives the place and the cause."""


class RayfanWarning(UserWarning):
    """Something that rayfan assumed, mended or left out."""


def warn(message: str) -> None:
    """Points at the caller's own line, however deep in this package the warning arises."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RayfanWarning, stacklevel=level)
