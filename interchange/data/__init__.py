"""What a rule base takes in besides rules and ontologies: tables, graphs and alignments."""
