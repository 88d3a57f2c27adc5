"""The public API. The package's `__all__` names what may be relied on."""
