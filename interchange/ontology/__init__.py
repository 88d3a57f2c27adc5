"""Ontologies as type systems."""
