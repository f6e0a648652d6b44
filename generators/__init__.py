"""Seeded games: any graph family with any payoff model."""

from .building import check_parameters, generate, generate_instance
from .contract import Instance, Known, Topology
from .registry import families, payoff_models

__all__ = [
    "Instance",
    "Known",
    "Topology",
    "check_parameters",
    "families",
    "generate",
    "generate_instance",
    "payoff_models",
]
