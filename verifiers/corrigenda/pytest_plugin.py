"""With `pytest --corrigenda`, every part and step of a claim file is a test.

pytest imports this wherever corrigenda is installed, so without the flag it loads nothing else of ours.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

import corrigenda

_OPTIONS = {"digits": int, "examples": int, "seed": int, "timeout": float}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("corrigenda")
    group.addoption("--corrigenda", action="store_true", help="collect claim files as tests")
    for name, kind in _OPTIONS.items():
        group.addoption(
            f"--corrigenda-{name}", type=kind, metavar="N", help=f"as `corrigenda check --{name}`"
        )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not parent.config.getoption("corrigenda") or file_path.suffix != ".toml":
        return None
    if file_path.name in ("paper.toml", "pyproject.toml"):
        return None
    in_paper = file_path.with_name("paper.toml").is_file()
    # Dropping the zero bytes lets this see into UTF-16 too.
    if (
        in_paper
        or parent.session.isinitpath(file_path)
        or b"[[part]]" in file_path.read_bytes().replace(b"\0", b"")
    ):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            (claim,) = corrigenda.load(self.path)
        except corrigenda.InputError as error:
            raise self.CollectError(str(error)) from None
        for part in claim.parts:
            yield PartItem.from_parent(self, name=part.name, claim=claim, part=part)


class PartItem(pytest.Item):
    """Passes if the part is proved or supported. Undecided is never a pass."""

    def __init__(self, *, claim: "corrigenda.Claim", part: "corrigenda.Part", **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim, self.part = claim, part
        self.extra_keyword_matches.add(claim.id)

    def runtest(self) -> None:
        from corrigenda.cli.console import as_text
        from corrigenda.report.terminal import part_lines
        from corrigenda.run.status import Status, status_of

        given = {name: self.config.getoption(f"corrigenda_{name}") for name in _OPTIONS}
        options = {name: value for name, value in given.items() if value is not None}
        try:
            results = corrigenda.check(replace(self.claim, parts=(self.part,)), jobs=1, **options)
        except corrigenda.InputError as error:
            pytest.exit(str(error), returncode=pytest.ExitCode.USAGE_ERROR)
        result = results[0].results[0]
        self.user_properties.append(("verdict", result.verdict.value))
        if status_of(results) is not Status.OK:
            pytest.fail(as_text(part_lines(self.part, result, width=100)).strip(), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.claim.id}, {self.part.role} {self.part.name}"
