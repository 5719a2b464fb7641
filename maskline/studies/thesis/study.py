"""All that `maskline thesis` does."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from devices.files import check_writable, write_files
from legacy_inputs.source import FilePath
from maskline.studies.findings import Claim, Table
from maskline.studies.thesis.claims import judge
from maskline.studies.thesis.experiments import ExperimentRow, run_experiments
from maskline.studies.thesis.report import as_json, remarks, tables
from plotter.errors import MasklineError


@dataclass(frozen=True, eq=False, repr=False)
class ThesisStudy:
    """A row for each entry of tables V to IX, with Brown's figures and ours."""

    rows: tuple[ExperimentRow, ...]

    @property
    def claims(self) -> list[Claim]:
        return judge(self.rows)

    def tables(self) -> list[Table]:
        return tables(self.rows)

    def remarks(self) -> dict[str, list[str]]:
        """Sentences, under their headings."""
        return remarks(self.rows)

    def report(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return as_json(self.rows)

    def save(self, folder: FilePath) -> None:
        """Draw figures 13 to 25 into a folder, which is made if need be."""
        from maskline.studies.thesis.figures import figure_files

        make_folder(folder)
        write_files({Path(folder, name): data for name, data in figure_files(self.rows).items()})


def run_thesis() -> ThesisStudy:
    """Run Brown's experiments again."""
    return ThesisStudy(tuple(run_experiments()))


def make_folder(folder: FilePath) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MasklineError(f"{folder}: cannot be made: {error.strerror}") from None
    check_writable(Path(folder, "figure-13.png"))
