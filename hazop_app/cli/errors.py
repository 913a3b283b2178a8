class CommandError(Exception):
    """Ends the command with its message and exit status 2."""
