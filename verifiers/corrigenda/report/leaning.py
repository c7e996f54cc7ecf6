"""Which claims lean, through `uses`, on a statement that has an erratum."""

from collections.abc import Sequence

from corrigenda.language.claims import Claim
from corrigenda.results import ClaimResult

LEANING = (
    "The proofs of these use a statement that has an erratum, directly or through others. "
    "That does not make them false: each has its own verdict."
)


def is_faulty(checked: ClaimResult) -> bool:
    """A wrong step does not count, since other proofs use only the statement."""
    return any(part.role == "part" for part, _ in checked.errata)


def faulty_supports(results: Sequence[ClaimResult]) -> dict[str, list[ClaimResult]]:
    """By claim id, the faulty ones among the checked claims that it leans on."""
    uses = {checked.claim.id: checked.claim.uses for checked in results}
    faulty = [checked for checked in results if is_faulty(checked)]
    found = {}
    for claim_id, direct in uses.items():
        reached, pending = set(), list(direct)
        while pending:
            if (used := pending.pop()) not in reached:
                reached.add(used)
                pending += uses.get(used, ())
        found[claim_id] = [checked for checked in faulty if checked.claim.id in reached]
    return found


def name_beside(claim: Claim, other: Claim) -> str:
    """What to call a claim when speaking of another."""
    return claim.label if claim.id.rpartition("/")[0] == other.id.rpartition("/")[0] else claim.id
