import tomllib
from pathlib import Path

import pytest

from corrigenda.manuscript.document import read_manuscript

SOURCE = r"""
\documentclass{article}
\newtheorem{thm}{Theorem}[section]
\newtheorem{lem}[thm]{Lemma}
\newtheorem{defn}[thm]{Definition}
\newtheorem{rem}{Remark}
\newtheorem*{theorem}{Main Theorem}
\title[Short]{A "Holling--Tanner" \emph{model}\thanks{Funded by {nobody}.}}
\author{H. Poincar\'{e}\thanks{Paris} \and I. Bendixson\\ Stockholm}
\begin{document}
\section{One}
\begin{theorem}\end{theorem}
\begin{thm}[Named] 50\% \end{thm} \begin{defn}\end{defn} \begin{lem}\end{lem}
% \begin{lem}\end{lem}
\section*{Aside} \begin{rem}\end{rem}
\input{more parts}
\appendix \section{Proofs} \begin{lem}\end{lem}
\end{document}
\begin{thm}\end{thm}
"""


def test_statements_are_numbered_as_latex_would(command, write):
    write("more parts.tex", r"\section{Two} \begin{thm}\end{thm} \begin{rem}\end{rem} \input{paper}")
    assert command("new", "my paper", "--from", write("paper.tex", SOURCE)).status == 0
    paper = tomllib.loads(Path("my paper/paper.toml").read_text(encoding="utf-8"))
    assert paper["statements"] == [
        "Theorem 1.1",
        "Lemma 1.3",
        "Remark 1",
        "Theorem 2.1",
        "Remark 2",
        "Lemma A.1",
    ]
    assert paper["title"] == 'A "Holling–Tanner" model'
    assert paper["authors"] == ["H. Poincaré", "I. Bendixson"]
    assert command("list", "my paper").out.count("not encoded") == 6


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        ("", ("Theorem 1", "Lemma 1")),
        (r"\numberwithin{theorem}{section}", ("Theorem 1.1", "Lemma 1")),
        (
            r"\declaretheorem[name=Satz,within=section]{theorem} \declaretheorem[sibling=theorem]{lemma}",
            ("Satz 1.1", "Lemma 1.2"),
        ),
    ],
)
def test_other_ways_to_declare_environments(write, preamble, expected):
    body = r"\begin{document}\section{A}\begin{theorem}\end{theorem}\begin{lemma}\end{lemma}"
    statements = read_manuscript(write("p.tex", preamble + body)).statements
    assert tuple(statement.label for statement in statements) == expected


@pytest.mark.parametrize("name", ["paper.toml", "theorem-1.toml"])
def test_nothing_is_overwritten(command, write, name):
    mine = write(f"fresh/{name}", "mine")
    assert command("new", "fresh").status == 2
    assert list(mine.parent.iterdir()) == [mine]
    assert mine.read_text() == "mine"


def test_a_bad_source_writes_nothing(command, write):
    assert command("new", "fresh", "--from", "absent.tex").status == 2
    assert command("new", "fresh", "--from", write("paper.pdf", "%PDF-1.4")).status == 2
    assert not Path("fresh").exists()
