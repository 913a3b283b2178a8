"""Pages: each view checks its input, calls a service and presents the result."""
