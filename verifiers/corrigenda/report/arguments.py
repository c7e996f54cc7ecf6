"""What `check --explain` prints: the argument behind each verdict."""

import textwrap
from collections.abc import Iterator

from corrigenda.report.escaping import printable
from corrigenda.results import ClaimResult, PartResult


def argument_lines(checked: ClaimResult, width: int) -> Iterator[tuple[str, str]]:
    """Lines, each with its style."""
    for part, result in checked.parts:
        for suffix, outcome in (("", result), (", as corrected", result.correction)):
            if outcome is not None:
                heading = f"Why {checked.claim.id} {part.role} {part.name}{suffix} is {outcome.verdict}:"
                yield printable(heading), "bold"
                for line in _argument(outcome):
                    indent = " " * (2 + len(line) - len(line.lstrip()))
                    pieces = textwrap.wrap(
                        printable(line.strip()),
                        width,
                        initial_indent=indent,
                        subsequent_indent=f"{indent}    ",
                        break_on_hyphens=False,
                    )
                    yield from ((piece, "") for piece in pieces)
                yield "", ""


def _argument(result: PartResult) -> list[str]:
    witness = ", ".join(f"{name} = {value}" for name, value in (result.witness or {}).items())
    lines = [f"Take {witness}."] * bool(witness)
    if result.certified:
        return [
            *lines,
            *[f"Then {result.reason}."] * result.fails,
            *result.argument,
            "The kernel has checked this.",
        ]
    outside = f"Not certified: it leans on {'; '.join(result.outside_kernel)}."
    return [*lines, result.reason, outside if result.rigorous else "This is no proof."]
