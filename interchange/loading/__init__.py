"""From files to one document."""

from interchange.loading.files import Part
from interchange.loading.loader import Loader
from interchange.loading.options import Options

__all__ = ["Loader", "Options", "Part"]
