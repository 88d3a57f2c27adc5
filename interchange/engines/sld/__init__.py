"""The top-down engine: typed SLD resolution, with tabling where a program needs it."""
