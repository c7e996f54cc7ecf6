"""Reports with made-up verdicts, for testing what is drawn from them."""

import json

import corrigenda
from corrigenda.report.report import Report
from corrigenda.results import ClaimResult, Evidence, Extent, PartResult, Verdict

PROVED = PartResult(
    Verdict.PROVED, True, "it factors", evidence=(Evidence("symbolic", Verdict.PROVED, "it factors"),)
)
REFUTED = PartResult(
    Verdict.REFUTED, True, "a is 0, not > 1", Extent.PARTLY, {"a": "0"}, {}, ("a != 2",), correction=PROVED
)


def claim_text(label, says, *, uses=(), name="i", step="", extra=""):
    text = f'format = 1\nlabel = {json.dumps(label)}\nuses = {json.dumps(uses)}\nforall = ["a"]\n'
    text += f'[[part]]\nname = {json.dumps(name)}\nsays = {json.dumps(says)}\nthen = "a > 1"\n{extra}\n'
    return text + f'[[step]]\nname = "s"\nsays = "{step}"\nthen = "a > 1"\n' * bool(step)


def write_paper(folder, claims, title="A Demo", statements=()):
    folder.mkdir()
    head = (
        f"title = {json.dumps(title)}\nauthors = [{json.dumps(title)}]\nstatements = {json.dumps(statements)}"
    )
    (folder / "paper.toml").write_text(f"format = 1\n{head}\n", encoding="utf-8")
    for stem, text in claims.items():
        (folder / f"{stem}.toml").write_text(text, encoding="utf-8")


def report_on(folder, refuted=REFUTED, **more):
    """A part that says "true" is proved, one that says "likely" is supported, and any other is refuted."""
    verdicts = {"true": PROVED, "likely": PartResult(Verdict.SUPPORTED, reason="samples agree")}
    results = (
        ClaimResult(claim, tuple(verdicts.get(part.says.split()[0], refuted) for part in claim.parts))
        for claim in corrigenda.load(folder)
    )
    return Report(tuple(results), **more)


def two_papers(folder):
    correction = '[part.correction]\nsays = "The sign is swapped."\nthen = "a < 1"'
    first = {
        "eq-2": claim_text("Equation (2)", "in its wake", extra='follows = "lemma-2:i"'),
        "figure-1": claim_text("Figure 1", "a spiral"),
        "lemma-1": claim_text("Lemma 1", "true of the prey", step="a slip"),
        "lemma-2": claim_text("Lemma 2", "a saddle", extra=correction),
        "lemma-3": claim_text("Lemma 3", "likely", uses=["lemma-2"]),
        "lemma-4": claim_text("Lemma 4", "likely", uses=["lemma-3", "lemma-1"]),
        "lemma-5": claim_text("Lemma 5", "true", uses=["lemma-2"]),
        "lemma-7": claim_text("Lemma 7", "likely", uses=["lemma-1", "lemma-5", "eq-2"]),
    }
    write_paper(folder / "first", first, statements=[f"Lemma {number}" for number in range(1, 7)])
    write_paper(folder / "second", {"eq-1": claim_text("Equation (1)", "garbled", extra="damaged = true")})
    return report_on(folder, not_encoded={"first": ("Lemma 6",)})
