"""Distributions and families that are made from others."""

from ._conditioned import residual_life, truncate
from ._equilibrium import equilibrium
from ._mixture import mixture

__all__ = ["equilibrium", "mixture", "residual_life", "truncate"]
