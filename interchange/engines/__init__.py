"""The engines. They see a `Program` and know no format."""
