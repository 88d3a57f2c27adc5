"""Validate, run and translate logic rules."""

from interchange.api.formats import FormatInfo, list_formats
from interchange.api.guard import limits
from interchange.api.loaders import load, loads, validate
from interchange.api.results import Result
from interchange.api.rule_base import RuleBase
from interchange.api.terms import Term
from interchange.api.violations import Violation
from interchange.explanation.steps import Step
from interchange.model.diagnostics import (
    Diagnostic,
    EngineUnsupported,
    InterchangeError,
    InvalidInput,
    LimitReached,
    NotExpressible,
    UsageError,
)

__all__ = [
    "Diagnostic",
    "EngineUnsupported",
    "FormatInfo",
    "InterchangeError",
    "InvalidInput",
    "LimitReached",
    "NotExpressible",
    "Result",
    "RuleBase",
    "Step",
    "Term",
    "UsageError",
    "Violation",
    "limits",
    "list_formats",
    "load",
    "loads",
    "validate",
]
