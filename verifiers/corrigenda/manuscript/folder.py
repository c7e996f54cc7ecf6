"""All the files of a new paper's folder. Each is tried on the loader first, so that the folder loads."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from corrigenda.language import limits
from corrigenda.language.errors import InputError
from corrigenda.language.loader import parse_claim
from corrigenda.language.papers import PAPER_FILE
from corrigenda.language.signatures import Signature
from corrigenda.manuscript import files
from corrigenda.manuscript.checks import DraftPart
from corrigenda.manuscript.definitions import PrintedDefinition
from corrigenda.manuscript.document import read_manuscript
from corrigenda.manuscript.drafts import Drafts
from corrigenda.manuscript.equilibria import equilibrium_checks
from corrigenda.manuscript.jacobians import jacobian_checks
from corrigenda.manuscript.models import PrintedModel, find_models
from corrigenda.manuscript.tokens import Note

_MOST_CHECKS = 100
_TRIAL = 'format = 1\nlabel = "Trial"\n{let}[[part]]\nname = "trial"\nthen = "0 < 1"\n'


@dataclass(frozen=True)
class Folder:
    files: Mapping[str, str]
    """The text of each, by name."""
    drafts: Sequence[str]
    models: Sequence[PrintedModel]
    checks: int
    notes: Sequence[Note]


def folder_from(path: Path, signatures: Mapping[str, Signature]) -> Folder:
    manuscript = read_manuscript(path)
    notes, trial = manuscript.notes, _Trial(signatures)
    models, subjects = find_models(manuscript)
    tables = [_settled(model, trial, notes) for model in models]
    claims: dict[str, str] = {}
    count = 0
    for model in models:
        if model.refusal:
            continue
        if model.system.findings.doubts:
            notes.append(
                Note(
                    model.system.place,
                    f"no checks are written for {model.system.label}, whose reading is in doubt",
                )
            )
            continue
        suffix = f"-{model.system.name}" * (len(models) > 1)
        points = _loading(equilibrium_checks(model, notes), model, trial, notes)
        matrices = _loading(jacobian_checks(model, notes), model, trial, notes)
        follows = {check.point: f"equilibria{suffix}:{check.name}" for check in reversed(points)}
        if points:
            claims[f"equilibria{suffix}"] = files.checks_file(
                f"Equilibria of {model.system.label}", model, points, {}
            )
        if matrices:
            claims[f"jacobians{suffix}"] = files.checks_file(
                f"Jacobians of {model.system.label}", model, matrices, follows
            )
        count += len(points) + len(matrices)
    if not claims:
        has_model = any(not model.refusal or model.system.name == "main" for model in models)
        claims["sample"] = files.sample_claim("Sample claim", with_model=has_model)
        tables += [files.MAIN_MODEL] * (not has_model)
    drafts = Drafts(manuscript, subjects, ["paper", *claims])
    for statement, stem in drafts.stems.items():
        let, subject = drafts.definitions(statement), drafts.model_of(statement)
        claims[stem] = drafts.text(
            statement, [] if let and subject and trial.refusal(subject, let) else let, notes
        )
    labels = dict.fromkeys(statement.label for statement in manuscript.statements)
    texts = {PAPER_FILE: files.paper_file(manuscript.title, manuscript.authors, labels, tables)}
    texts |= {f"{stem}.toml": text for stem, text in claims.items()}
    return Folder(
        texts, [f"{stem}.toml" for stem in drafts.stems.values()], models, count, sorted(set(notes))
    )


@dataclass(frozen=True)
class _Trial:
    signatures: Mapping[str, Signature]

    def refusal(
        self, model: PrintedModel, let: Sequence[PrintedDefinition] = (), check: DraftPart | None = None
    ) -> str:
        """What the loader has against a claim on the model, or nothing."""
        if check:
            claim = files.checks_file("Trial", model, [check], {}).replace("\nmodel = ", "\n# ", 1)
        else:
            claim = _TRIAL.format(let=files.definitions(let))
        table = files.model_table(model).partition("\n")[2]
        if len(table) > limits.FORMULA_CHARACTERS:
            return "it is too large"
        try:
            parse_claim(f"{claim}[model]\n{table}", "trial.toml", self.signatures)
        except InputError as error:
            return error.faults[0].message
        return ""


def _settled(model: PrintedModel, trial: _Trial, notes: list[Note]) -> str:
    """The model's table, commented out if it does not load."""
    system = model.system
    notes += [*system.faults, *system.remarks, *system.findings.doubts]
    model.refusal = system.faults[0].message if system.faults else trial.refusal(model)
    if model.refusal and not system.faults:
        _drop_refused_definitions(model, trial, notes)
    table = files.comment(str(system.place))
    if not model.refusal:
        return table + files.model_table(model)
    reason = "it is not read whole" if system.faults else f"this version does not load it ({model.refusal})"
    notes.append(Note(system.place, f"{system.label} is written commented out: {reason}"))
    table += "".join(files.comment(str(fault)) for fault in system.faults) or files.comment(
        f"Not loaded: {model.refusal}"
    )
    return table + files.commented_out(files.model_table(model))


def _drop_refused_definitions(model: PrintedModel, trial: _Trial, notes: list[Note]) -> None:
    named, model.let = model.let, {name: one for name, one in model.let.items() if name in model.needed}
    if refusal := trial.refusal(model):
        model.let, model.refusal = named, refusal
        return
    model.refusal = ""
    pending = [one for name, one in named.items() if name not in model.let]
    while ready := [one for one in pending if not one.uses - model.variables - model.let.keys()]:
        for one in ready:
            pending.remove(one)
            if refusal := trial.refusal(model, [one]):
                notes.append(Note(one.place, f"the formula for `{one.name}` is left out: {refusal}"))
            else:
                model.let[one.name] = one


def _loading(
    checks: Iterable[DraftPart], model: PrintedModel, trial: _Trial, notes: list[Note]
) -> list[DraftPart]:
    """The checks that load, each with a name of its own."""
    kept: list[DraftPart] = []
    names = Counter[str]()
    for count, check in enumerate(checks):
        if count == _MOST_CHECKS:
            notes.append(Note(check.place, f"only the first {_MOST_CHECKS} checks of this kind are written"))
            break
        if refusal := trial.refusal(model, check=check):
            notes.append(Note(check.place, f"no check of `{check.name}`: {refusal}"))
            continue
        names[check.name] += 1
        check.name += f".{names[check.name]}" * (names[check.name] > 1)
        kept.append(check)
    return kept
