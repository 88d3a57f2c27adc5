"""The one table of built-ins, and each format's names for its entries."""
