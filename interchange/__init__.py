"""Validate, run and translate logic rules."""
