"""Failures that are reported as a message and an exit status, never as a traceback."""


class Failure(Exception):
    """The work could not be done, or was refused."""

    exit_status = 1


class BadInput(Failure):
    """A file, an option or a value cannot be used."""

    exit_status = 2
