"""The command that was typed, for the record of a run. The command line sets it before it loads anything else."""

from contextvars import ContextVar

typed_command: ContextVar[str] = ContextVar("typed_command", default="")
