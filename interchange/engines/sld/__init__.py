"""The top-down engine: typed SLD resolution, with tabling where a program needs it."""

from interchange.engines.sld.engine import SldEngine

__all__ = ["SldEngine"]
