"""Pure functions from document to document, shared by execution and translation."""
