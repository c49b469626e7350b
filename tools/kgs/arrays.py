"""Names for the types of arrays."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Index = tuple[int | slice, ...]
