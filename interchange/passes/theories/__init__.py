"""Passes that write out the axioms which a language takes for granted."""
