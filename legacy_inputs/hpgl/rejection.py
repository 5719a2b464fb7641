"""An instruction that cannot be obeyed. A plotter notes the error's number, and goes on."""

UNKNOWN, WRONG_COUNT, BAD_PARAMETER = 1, 2, 3


class Rejected(Exception):
    def __init__(self, number: int, why: str) -> None:
        super().__init__(why)
        self.number, self.why = number, why


def require(condition: object, why: str = "a parameter is out of range") -> None:
    if not condition:
        raise Rejected(BAD_PARAMETER, why)
