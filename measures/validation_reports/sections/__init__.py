"""Each module works out some of a report's sections."""
