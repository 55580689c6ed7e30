"""Life data: the container, the file reader and the example data sets."""

from ._examples import load_example
from ._life_data import LifeData
from ._read_life_data import read_life_data

__all__ = ["LifeData", "load_example", "read_life_data"]
