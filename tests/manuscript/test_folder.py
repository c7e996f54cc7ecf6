import random
import re
import tomllib
from pathlib import Path

import pytest
from styles import STYLES

import corrigenda
from corrigenda.manuscript.document import read_manuscript

MODEL = r"""\begin{equation}\label{main} \dot x = x(1 - x - y), \quad \dot y = y(bx - d). \end{equation}

"""
RIGHT = r"""The equilibria are $(0,0)$ and $E_1(1, 0)$, and it is stable for $d$ in $(0, 1)$.
\begin{theorem}\label{first} If $b > d$, the equilibrium $E^* = (x^*, y^*)$ of \eqref{main} is a sink, where
\[ x^* = \frac db, \qquad y^* = 1 - x^*. \] \end{theorem}
\begin{proof} By Lemma~\ref{second}, the Jacobian is
\[ J(E^*) = \begin{pmatrix} -x^* & a_{12} \\ by^* & 0 \end{pmatrix}, \] with $a_{12} = -x^*$. \end{proof}
\begin{lemma}\label{second} The Jacobian is $\begin{bmatrix} 1-2x-y & -x \\ by & bx-d \end{bmatrix}$,
as in Theorem~\ref{first}. \end{lemma}
For $b = 3$ and $d = 1$ the equilibrium is $E^* = (0.333, 0.667)$."""


def verdicts(folder):
    results = corrigenda.check(folder, jobs=1, verifiers="symbolic")
    return {
        f"{result.claim.path.stem}:{part.name}": outcome.verdict.value
        for result in results
        for part, outcome in result.parts
    }


def parts(folder, name):
    return tomllib.loads(folder.files.get(f"{name}.toml", "")).get("part", [])


def test_what_is_printed_rightly_is_proved(made, tmp_path):
    assert made(MODEL + RIGHT).notes == []
    names = ["point-0-0", "E_1", "E_star", "E_star-rounded"]
    checks = [*(f"equilibria:{name}" for name in names), "jacobians:at-E_star", "jacobians:general"]
    assert verdicts(tmp_path / "paper") == dict.fromkeys(checks, "proved")


def test_each_misprint_is_refuted(made, tmp_path):
    wrong = RIGHT.replace("E_1(1", "E_1(2").replace("= -x^*$", "= x^*$").replace("1-2x", "1-x")
    made(MODEL + wrong.replace("0.667", "0.767"))
    refuted = [name for name, verdict in verdicts(tmp_path / "paper").items() if verdict == "refuted"]
    assert refuted == [
        "equilibria:E_1",
        "equilibria:E_star-rounded",
        "jacobians:at-E_star",
        "jacobians:general",
    ]


@pytest.mark.parametrize(
    "text",
    [
        r"If $b = 2d$, the equilibrium is $E = (1/2, 1/2)$.",
        r"Let $\Delta = b - 2d$. When $\Delta = 0$, there is an equilibrium $E = (1/2, 1/2)$.",
        r"The equilibrium $E = (u, 1 - u)$ exists, where $u$ solves $bu - d = 0$.",
        r"At an interior equilibrium, $J(x^*, y^*) = \begin{pmatrix} -x^* & -x^* \\ by^* & 0\end{pmatrix}$.",
        r"At a positive equilibrium, $J(x, y) = \begin{pmatrix} -x & -x \\ by & 0\end{pmatrix}$.",
        r"At an equilibrium, $J(x, 1 - x) = \begin{pmatrix} -x & -x \\ b(1 - x) & bx - d\end{pmatrix}$.",
        r"The Jacobian at $E^*$ is $J = \begin{pmatrix} -x & -x \\ by & 0\end{pmatrix}$.",
        r"The Jacobian at $(1, 0)$ is \[ \left[\begin{array}{cc} -1 & -1 \\ 0 & b-d\end{array}\right]. \]",
    ],
)
def test_a_formula_is_checked_under_the_hypotheses_beside_it(made, tmp_path, text):
    assert made(MODEL + text).checks == 1
    assert list(verdicts(tmp_path / "paper").values()) == ["proved"]


@pytest.mark.parametrize(
    "text",
    [
        r"The point $P = (2, 2)$ is not an equilibrium.",
        r"The orbit from $P = (2, 2)$ tends to an equilibrium.",
        r"At the equilibrium, the eigenvector is $V = (1, -1)^T$.",
        r"The equilibrium is $E = (0.5, 0.5)$.",
        r"Take $b = 3$, $d = 1$. When $d$ is raised to 1.5, the equilibrium is $E = (0.5, 0.5)$.",
        r"\begin{proof} \[ u' = v + O(u^2), \quad v' = o(u) \] has the equilibrium $(0, 1)$. \end{proof}",
        "\\begin{lemma} A \\end{lemma} \\[ u' = v, \\quad v' = 1 - u^2. \\]\n\nAn equilibrium is $(-1, 0)$.",
        r"The equilibrium is $E = (1/bd, 0)$.",
        r"The Jacobian of the new infections is $F = \begin{pmatrix} 0 & b \\ 0 & 0\end{pmatrix}$.",
        r"Jacobian: $J - \lambda I = \begin{pmatrix} 1 - \lambda & 0 \\ 0 & -d-\lambda\end{pmatrix}$.",
        r"The Jacobian is $J = \begin{pmatrix} 1 & 0 \\ 0 & -d\end{pmatrix}$.",
    ],
)
def test_what_is_not_asserted_plainly_is_not_checked(made, text):
    assert made(MODEL + text).checks == 0


def test_a_point_belongs_to_the_system_that_the_text_speaks_of(made):
    other = (
        r"\begin{equation} \dot u = 2 - u, \quad \dot v = -v \end{equation} has the equilibrium $P = (2, 0)$."
    )
    folder = made(MODEL + other + "\n\n" + r"System \eqref{main} has the equilibrium $Q = (1, 0)$.")
    assert [part["name"] for part in parts(folder, "equilibria-main")] == ["Q"]
    assert [part["name"] for part in parts(folder, "equilibria-system-1")] == ["P"]


def test_a_draft_has_all_but_its_parts(made):
    folder = made(MODEL + RIGHT)
    draft = tomllib.loads(folder.files["theorem-1.toml"])
    assert (draft["label"], draft["where"], draft["model"]) == ("Theorem 1", "main.tex:4", "main")
    assert draft["says"].startswith("If b > d, the equilibrium E_star = (x_star, y_star) of (1) is a sink")
    assert "#   4: b > d\n" in folder.files["theorem-1.toml"]
    assert "x_star = d/b" in tomllib.loads(folder.files["paper.toml"])["models"]["main"]["let"]
    # The two refer to each other, and `uses` may form no circle.
    assert (draft.get("uses"), tomllib.loads(folder.files["lemma-1.toml"])["uses"]) == (None, ["theorem-1"])


def test_headings_typed_by_hand_are_statements_too(made):
    folder = made(
        MODEL + "{\\bf Lemma 2.1.} Let $b > d$.\n\n\\noindent\\textit{Proof.} As $b > 0$. $\\Box$ So $d > 0$."
    )
    assert re.findall(r"#   \d+: (.*)", folder.files["lemma-2.1.toml"]) == ["b > d", "b > 0"]
    assert tomllib.loads(folder.files["lemma-2.1.toml"])["says"] == "Let b > d."


def test_a_draft_is_never_checked(made, tmp_path):
    made(MODEL + RIGHT)
    draft = tmp_path / "paper" / "theorem-1.toml"
    assert [claim.path.stem for claim in corrigenda.load(draft.parent)] == ["equilibria", "jacobians"]
    with pytest.raises(corrigenda.InputError, match="only a draft"):
        corrigenda.load(draft)
    text = draft.read_text() + '[[part]]\nname = "i"\nthen = "sink(E_star)"\n'
    draft.write_text(text)
    with pytest.raises(corrigenda.InputError, match="Delete `draft = true`"):
        corrigenda.load(draft)
    draft.write_text(text.replace("\ndraft = true", ""))
    assert corrigenda.load(draft)[0].label == "Theorem 1"


@pytest.mark.parametrize(
    "title_page",
    [
        r"\author{\name{A. Ünal\textsuperscript{a}\thanks{CONTACT} and B. Li}\affil{Dept. X, Y, USA}}",
        r"\author[1]{A. \"Unal\corref{c}} \address[1]{X} \author[2]{B.~Li}",
        r"\author{A. Ünal$^{1,*}$, B. Li$^2$\\ $^1$Somewhere, Turkey}",
        r"\author*[1]{\fnm{A.} \sur{Ünal}}\email{a@b} \author{\fnm{B.} \sur{Li}}",
    ],
)
def test_affiliations_are_not_authors(made, title_page):
    assert tomllib.loads(made("", title_page).files["paper.toml"])["authors"] == ["A. Ünal", "B. Li"]


def test_only_files_in_the_manuscripts_folder_are_read(tmp_path):
    inside = tmp_path / "source"
    (inside / "parts").mkdir(parents=True)
    for path in (tmp_path / "outside.tex", inside / "parts" / "one.tex"):
        path.write_text("\n\\fact")
    (inside / "mine.sty").write_text(r"\newcommand{\fact}{\begin{lemma}\end{lemma}}")
    names = ["parts/one", "../outside", (tmp_path / "outside.tex").as_posix(), "absent", "main"]
    (inside / "main.tex").write_text(r"\usepackage{mine}" + "\n".join(rf"\input{{{name}}}" for name in names))
    manuscript = read_manuscript(inside / "main.tex")
    assert [str(statement.place) for statement in manuscript.statements] == ["parts/one.tex:2"]
    reasons = [(note.place.line, note.message.split()[-1]) for note in manuscript.notes]
    assert reasons == [(2, "folder"), (3, "folder"), (4, "file"), (5, "already")]


@pytest.mark.parametrize("macro", [r"\def\a{xxxxxxxx\a\a}", r"\def\a{\b{xy}}\def\b#1{\b{#1#1}}"])
def test_a_macro_without_end_is_reported_and_the_rest_is_read(made, macro):
    folder = made("\n$\\a$ " + MODEL, macro)
    assert [str(note) for note in folder.notes] == [
        r"main.tex:2: `\a` cannot be expanded: it grows without end"
    ]
    assert len(folder.models) == 1


def test_a_manuscript_has_a_limit_on_its_size(made):
    with pytest.raises(corrigenda.InputError, match="limit of 4 MiB"):
        made("x" * 2**22)


def damaged(seed):
    rng = random.Random(seed)
    pieces = re.findall(
        r"\\[a-z]+(?:\{\w+\})?|.|\n", rng.choice([MODEL, rng.choice(list(STYLES.values()))[0]]) + RIGHT
    )
    for _ in range(rng.randint(1, 12)):
        start = rng.randrange(len(pieces))
        pieces[start : start + rng.randint(0, 3)] = rng.choices(pieces, k=rng.randint(0, 2))
    return "".join(pieces)


@pytest.mark.parametrize("seed", range(25))
def test_the_folder_of_a_damaged_manuscript_loads(made, tmp_path, seed):
    made(damaged(seed))
    assert corrigenda.load(Path(tmp_path, "paper"))
