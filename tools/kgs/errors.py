"""The two ways a tool ends badly. Each carries one line that names the cause and the mend."""


class InputError(ValueError):
    """The user's options or files cannot be used. Commands exit with 2."""


class RunError(RuntimeError):
    """The kgs program or library failed on the way. Commands exit with 1."""
