"""What can be wrong with a file. The reader adds the file's name."""


class FileFault(ValueError):
    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause)
        self.line, self.cause = line, cause


class NotAnInstance(FileFault):
    """The file does not even resemble an instance, so a folder may hold it."""
