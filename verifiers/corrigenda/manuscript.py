"""Finds the title, authors and numbered statements of a LaTeX source, by reading it; TeX is never run."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from corrigenda.language.errors import Fault, InputError

_SIZE_LIMIT = 16 * 2**20
_USUAL = ("theorem", "lemma", "proposition", "corollary", "conjecture", "claim", "remark")
"""Journal classes declare these without a `\\newtheorem` in the manuscript."""
_ASSERT_NOTHING = ("definition", "assumption", "hypothesis", "notation", "convention", "problem", "question")
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}

_COMMENT = re.compile(r"(\\.)|%.*")
_HIDDEN = re.compile(r"\\begin\{(verbatim|comment|lstlisting)\}.*?(?:\\end\{\1\}|\Z)", re.DOTALL)
_INPUT = re.compile(r"\\(?:input|include|subfile)\s*\{([^{}]+)\}")
_DECLARATION = re.compile(
    r"\\(?:sp)?newtheorem(?P<star>\*?)\s*\{(?P<environment>[^{}]+)\}\s*(?:\[(?P<shared>[^\[\]]+)\])?\s*"
    r"\{(?P<name>(?:[^{}]|\{[^{}]*\})+)\}\s*(?:\[(?P<within>[^\[\]]+)\])?"
)
_THMTOOLS = re.compile(r"\\declaretheorem\s*(?:\[([^\[\]]*)\])?\s*\{([^{}]+)\}(?:\[([^\[\]]*)\])?")
_WITHIN = re.compile(r"\\(?:numberwithin|counterwithin)\s*\{(\w+)\}\s*\{(\w+)\}")
_EVENT = re.compile(
    r"\\(?P<level>chapter|section|subsection)\s*[\[{]|(?P<appendix>\\appendix\b)"
    r"|\\setcounter\s*\{(?P<counter>\w+)\}\s*\{(?P<value>\d{1,6})\}|\\begin\s*\{(?P<environment>[^{}]+)\}"
)


@dataclass(frozen=True)
class Manuscript:
    title: str
    authors: tuple[str, ...]
    statements: tuple[str, ...]


def read_manuscript(path: Path) -> Manuscript:
    try:
        source = _source(path, path.parent, {path.resolve()})
    except OSError as error:
        remedy = "Give the paper's main .tex file."
        raise InputError(
            Fault(str(path), message=f"cannot be read: {error.strerror}", remedy=remedy)
        ) from None
    if not re.search(r"\\(begin|documentclass)\b", source):
        raise InputError(Fault(str(path), message="is not LaTeX", remedy="Give the paper's main .tex file."))
    names = [name for group in _arguments(source, "author") for name in re.split(r"\\and\b", _bare(group))]
    authors = [author for name in names for author in _words(name.split("\\\\")[0]).split(",")]
    return Manuscript(
        title=next((_words(_bare(title)) for title in _arguments(source, "title")), ""),
        authors=tuple(filter(None, (author.strip() for author in authors))),
        statements=tuple(dict.fromkeys(_statements(source))),
    )


def _source(path: Path, root: Path, seen: set[Path]) -> str:
    """The text without comments, and with the files that it includes, each once."""
    with path.open("rb") as file:
        data = file.read(_SIZE_LIMIT + 1)
    if len(data) > _SIZE_LIMIT:
        raise InputError(Fault(str(path), message="is larger than 16 MiB", remedy="Give a LaTeX source."))
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")

    def included(match: re.Match[str]) -> str:
        name = match[1].strip()
        other = (root / (name if name.endswith(".tex") else f"{name}.tex")).resolve()
        if other in seen or not other.is_file():
            return ""
        seen.add(other)
        return _source(other, root, seen)

    return _INPUT.sub(included, _HIDDEN.sub("", _COMMENT.sub(lambda match: match[1] or "", text)))


def _environments(source: str) -> tuple[dict[str, tuple[str, str]], dict[str, str]]:
    """The printed name and the counter of each numbered environment; and what each counter runs within."""
    environments = {name: (name.capitalize(), name) for name in _USUAL}
    parents = {"subsection": "section"} | (
        {"section": "chapter"} if re.search(r"\\chapter\b", source) else {}
    )

    def declare(environment: str, name: str, shared: str | None, within: str | None, numbered: bool) -> None:
        environments.pop(environment, None)
        if numbered:
            counter = environments[shared][1] if shared in environments else shared or environment
            environments[environment] = (_words(name), counter)
            if within:
                parents[counter] = within

    for match in _DECLARATION.finditer(source):
        declare(match["environment"], match["name"], match["shared"], match["within"], not match["star"])
    for before, environment, after in _THMTOOLS.findall(source):
        keys = {key: value.strip() for key, value in re.findall(r"(\w+)\s*=([^,]*)", f"{before},{after}")}
        declare(
            environment,
            keys.get("name") or keys.get("title") or environment.capitalize(),
            keys.get("sibling") or keys.get("numberlike"),
            keys.get("numberwithin") or keys.get("parent") or keys.get("within"),
            keys.get("numbered") != "no",
        )
    return environments, parents | dict(_WITHIN.findall(source))


def _statements(source: str) -> list[str]:
    environments, parents = _environments(source)
    counters: Counter[str] = Counter()
    lettered = ""

    def lineage(counter: str) -> list[str]:
        chain = [counter]
        while chain[-1] in parents and parents[chain[-1]] not in chain:
            chain.append(parents[chain[-1]])
        return chain

    def step(counter: str) -> str:
        counters[counter] += 1
        for other in counters:
            if counter in lineage(other)[1:]:
                counters[other] = 0
        return ".".join(
            chr(ord("A") + (counters[name] - 1) % 26) if name == lettered else str(counters[name])
            for name in reversed(lineage(counter))
        )

    statements = []
    preamble, begin, body = source.partition("\\begin{document}")
    for event in _EVENT.finditer(body.partition("\\end{document}")[0] if begin else preamble):
        if event["level"]:
            step(event["level"])
        elif event["appendix"] or event["environment"] == "appendices":
            lettered = lineage("section")[-1]
            counters[lettered] = 0
        elif event["counter"]:
            counters[event["counter"]] = int(event["value"])
        elif event["environment"] in environments:
            name, counter = environments[event["environment"]]
            number = step(counter)
            if name.lower() not in _ASSERT_NOTHING:
                statements.append(f"{name} {number}")
    return statements


def _arguments(source: str, command: str) -> list[str]:
    openings = re.finditer(rf"\\{command}\*?\s*(?:\[[^\[\]]*\])?\s*\{{", source)
    return [source[opening.end() : _closing(source, opening.end())] for opening in openings]


def _closing(text: str, start: int) -> int:
    depth = 1
    for brace in re.compile(r"\\.|[{}]").finditer(text, start):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return brace.start()
    return start


def _bare(text: str) -> str:
    """Without footnotes and marks of affiliation."""
    while note := re.search(r"\\(?:thanks|footnote|inst|orcidID|\w+ref|textsuperscript)\s*\{", text):
        text = text[: note.start()] + text[_closing(text, note.end()) + 1 :]
    return re.sub(r"\$\^[^$]*\$", "", text)


def _words(text: str) -> str:
    text = re.sub(r"""\\(['`^"~])\{?\\?(\w)\}?""", lambda match: match[2] + _ACCENTS[match[1]], text)
    text = text.replace("\\\\", " ").replace("~", " ").replace("--", "–")
    return unicodedata.normalize("NFC", " ".join(re.sub(r"\\[A-Za-z]+|[\\{}$]", "", text).split()))
