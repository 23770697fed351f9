"""Five papers on assembly and flexible manufacturing, reproduced and improved."""

from taktbook.core.errors import InputError, Violation

__version__ = "1.0.0"

PROBLEMS = ("carousel", "cell", "tactical", "line", "cyclic")

__all__ = ["PROBLEMS", "InputError", "Violation", "__version__"]
