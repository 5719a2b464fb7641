"""What a study has to say, ready to print."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Claim:
    """One of the thesis's, and how it fared."""

    claim: str
    holds: bool | None  # None if what was run cannot tell
    evidence: str
    verdict: str = ""  # `holds` in words; "undetermined" where the thesis itself says too little

    def __post_init__(self) -> None:
        words = {True: "holds", False: "does not hold", None: "not tested"}
        vars(self)["verdict"] = self.verdict or words[self.holds]

    def __str__(self) -> str:
        return f"{self.claim}: {self.verdict}. {self.evidence}"


def shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
