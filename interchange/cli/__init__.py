"""The command line. It uses the public API and nothing beneath it."""

from interchange.cli.main import main

__all__ = ["main"]
