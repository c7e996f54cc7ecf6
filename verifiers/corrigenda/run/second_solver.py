"""cvc5's opinion on the questions that z3 answered."""

from collections.abc import Callable, Sequence

from corrigenda.run.workers import in_batches, map_batches

SECONDS = 3
GRACE = 3
"""cvc5 does not look at its clock inside polynomial arithmetic, so its worker is stopped a little later."""
_BATCH = 40


def opinions(questions: Sequence[str], jobs: int) -> dict[str, str]:
    """By question: unsat, sat or unknown."""
    distinct = list(dict.fromkeys(questions))
    outcomes = map_batches(_opinion, in_batches(distinct, _BATCH), jobs=jobs, timeout=SECONDS + GRACE)
    return {
        question: outcome.value or "unknown" for question, outcome in zip(distinct, outcomes, strict=True)
    }


def _opinion(question: str, _: Callable[[str], None]) -> str:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("nl-cov", "true")
    solver.setOption("tlimit-per", str(1000 * SECONDS))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic QF_NRA)\n{question}", "question")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(solver, parser.getSymbolManager())
    answer = solver.checkSat()
    return "unsat" if answer.isUnsat() else "sat" if answer.isSat() else "unknown"
