"""Static checks: dialects, safety and types."""
