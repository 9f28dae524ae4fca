"""What Linkwright raises. A design that cannot work is a finding, never an exception."""


class LinkwrightError(Exception):
    """The base of every error that is shown to the user without a traceback."""


class SpecError(LinkwrightError):
    """A spec is wrong. Reads as `file: field: cause; remedy.`"""

    def __init__(self, source: str, field: str, cause: str, remedy: str) -> None:
        super().__init__(source, field, cause, remedy)
        self.source = source
        self.field = field
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        where = ": ".join(part for part in (self.source, self.field) if part)
        return f"{where}: {self.cause}; {self.remedy}."


class BadValueError(ValueError):
    """A value or a file is wrong. The reader, which knows the field, makes a SpecError of it."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


class ExportError(LinkwrightError):
    """A file could not be written, or the CAD kernel could not be loaded."""
