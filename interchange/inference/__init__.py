"""The facts that a rule base derives, and the formats that they are written in."""
