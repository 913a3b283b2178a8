"""The REST API: each view checks its input, calls a service and presents the result."""
