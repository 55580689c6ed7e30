"""Life data: the container, the file reader and the example data sets."""

from ._examples import load_example
from ._life_data import LifeData

__all__ = ["LifeData", "load_example"]
