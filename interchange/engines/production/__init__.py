"""The production engine: runs rules that change a working memory, as RIF PRD defines it."""

from interchange.engines.production.cycle import run_productions

__all__ = ["run_productions"]
