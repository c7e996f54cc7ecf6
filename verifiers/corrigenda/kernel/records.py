"""Every kind of entry that a certificate may hold, loaded."""

# ruff: noqa: F401 (each of these modules defines some)
from corrigenda.kernel.proof import Record
from corrigenda.kernel.rules import (
    application,
    bracket,
    cases,
    elimination,
    enclosure,
    equations,
    interior,
    means,
    quantifiers,
    remainders,
    roots,
    solver,
    sums,
)
from corrigenda.kernel.theorems import (
    absorption,
    attraction,
    comparison,
    confinement,
    crossing,
    darboux,
    fenced_orbits,
    fenced_rings,
    focal_values,
    gronwall,
    lasalle,
    limit_sets,
    linearisation,
    lyapunov,
    monotony,
    nagumo,
    persistence,
    repulsion,
    segments,
    staying,
    transversal,
    winding,
)

KINDS = Record.kinds
