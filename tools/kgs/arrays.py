"""Names for the types and the axes of arrays."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Index = tuple[int | slice, ...]

AXES = ("x1", "x2", "x3")
