"""Which claims lean, through `uses`, on a statement whose fault matters to them."""

from collections.abc import Sequence

from corrigenda.language.claims import Claim
from corrigenda.report.findings import Finding
from corrigenda.report.severity import Severity
from corrigenda.results import ClaimResult, Verdict

LEANING = (
    "These inherit a mistake from a statement that they use, or are unproved and use a result that falls. "
    "Each has its own verdict."
)


def faulty_supports(results: Sequence[ClaimResult], found: Sequence[Finding]) -> dict[str, list[ClaimResult]]:
    """By claim id, the checked claims that it leans on and whose fault matters to it.

    A fault matters if the user fails through the same mistake. A result that falls also matters to every user
    that has no proof of ours. One that has is true however the paper argues, and passes on no fault.
    """
    by_id = {checked.claim.id: checked for checked in results}
    fallen, inherited = set(), set()
    for finding in (one for one in found if one.severity is not Severity.QUERY):
        fallen |= {check.claim.id for check in finding.checks if check.severity is Severity.CONCLUSION}
        sources = {check.claim.id for check in finding.checks if check.part.role == "part"}
        inherited |= {(check.claim.id, source) for check in finding.consequences for source in sources}
    supports = {}
    for claim_id, checked in by_id.items():
        reached, pending = set(), list(checked.claim.uses)
        while pending:
            if (used := pending.pop()) not in reached and used in by_id:
                reached.add(used)
                pending += () if _is_settled(by_id[used]) else by_id[used].claim.uses
        matter = {used for used in reached if (claim_id, used) in inherited}
        matter |= set() if _is_settled(checked) else reached & fallen
        supports[claim_id] = [one for one in results if one.claim.id in matter] if matter else []
    return supports


def _is_settled(checked: ClaimResult) -> bool:
    """Whether each part is proved, as printed or as corrected."""
    results = (result for part, result in checked.as_read if part.role == "part")
    return all(Verdict.PROVED in (one.verdict, one.correction and one.correction.verdict) for one in results)


def name_beside(claim: Claim, other: Claim) -> str:
    """What to call a claim when speaking of another."""
    return claim.label if claim.id.rpartition("/")[0] == other.id.rpartition("/")[0] else claim.id
