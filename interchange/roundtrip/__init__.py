"""Sending rule bases through other formats and back, and judging what came of their answers."""

from interchange.roundtrip.batch import roundtrip
from interchange.roundtrip.report import Report
from interchange.roundtrip.verdicts import Trip

__all__ = ["Report", "Trip", "roundtrip"]
