"""What a ported script raises."""


class MatlabError(Exception):
    """An error as `catch` sees it, with `message` and `identifier`."""

    def __init__(self, message: str, identifier: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.identifier = identifier


class NotPortedError(BaseException):
    """A statement that the porter could not write. It is no Exception, so that a script's `catch` cannot hide it."""


def caught(error: Exception) -> MatlabError:
    return error if isinstance(error, MatlabError) else MatlabError(str(error))
