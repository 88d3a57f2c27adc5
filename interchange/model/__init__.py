"""What every part shares: terms, formulas, documents, programs and diagnostics."""
