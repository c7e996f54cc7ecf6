"""The numbers that LaTeX would give to sections, statements and equations."""

import re
from collections import Counter

from corrigenda.manuscript.prose import words
from corrigenda.manuscript.tokens import Stream, joined, spelt

_USUAL = ("theorem", "lemma", "proposition", "corollary", "conjecture", "claim", "remark")
"""Journal classes declare these without a `\\newtheorem` in the manuscript."""
_SHORT = {"thm": "theorem", "lem": "lemma", "prop": "proposition", "cor": "corollary"}
_LEVELS = 8


class Numbering:
    def __init__(self) -> None:
        known = {name: name for name in _USUAL} | {name.title(): name for name in _USUAL} | _SHORT
        self.environments = {short: (name.capitalize(), name) for short, name in known.items()}
        """The printed name and the counter of each numbered environment."""
        self.parents = {"subsection": "section"}
        self.counters: Counter[str] = Counter()
        self.lettered = ""

    def obey(self, command: str, stream: Stream) -> bool:
        """Carries out a command that declares or sets a counter, and tells whether it was one."""
        if command in ("\\newtheorem", "\\spnewtheorem", "\\newdefinition"):
            is_numbered = not stream.accept("*")
            environment, shared = joined(stream.argument()), joined(stream.option() or ())
            name, within = words(stream.argument()), joined(stream.option() or ())
            self._declare(environment, name, shared, within, is_numbered)
        elif command == "\\declaretheorem":
            before, environment, after = stream.option(), joined(stream.argument()), stream.option()
            options = f"{spelt(before or ())},{spelt(after or ())}"
            keys = {key: value.strip(" {}") for key, value in re.findall(r"(\w+)\s*=([^,]*)", options)}
            self._declare(
                environment,
                keys.get("name") or keys.get("title") or environment.capitalize(),
                keys.get("sibling") or keys.get("numberlike", ""),
                keys.get("numberwithin") or keys.get("parent") or keys.get("within", ""),
                keys.get("numbered") != "no",
            )
        elif command in ("\\numberwithin", "\\counterwithin", "\\@addtoreset"):
            counter, parent = joined(stream.argument()), joined(stream.argument())
            self.parents[counter] = parent
        elif command == "\\setcounter":
            counter, value = joined(stream.argument()), joined(stream.argument())
            if re.fullmatch(r"[0-9]{1,6}", value):
                self.counters[counter] = int(value)
        elif command in ("\\appendix", "\\begin{appendices}"):
            self.lettered = self._lineage("section")[-1]
            self.counters[self.lettered] = 0
        else:
            return False
        return True

    def step(self, counter: str) -> str:
        if counter == "chapter":
            self.parents["section"] = "chapter"
        self.counters[counter] += 1
        for other in list(self.parents)[:100]:
            if counter in self._lineage(other)[1:]:
                self.counters[other] = 0
        return ".".join(
            chr(ord("A") + (self.counters[name] - 1) % 26)
            if name == self.lettered
            else str(self.counters[name])
            for name in reversed(self._lineage(counter))
        )

    def _declare(self, environment: str, name: str, shared: str, within: str, is_numbered: bool) -> None:
        self.environments.pop(environment, None)
        if is_numbered:
            counter = self.environments[shared][1] if shared in self.environments else shared or environment
            self.environments[environment] = (name, counter)
            if within:
                self.parents[counter] = within

    def _lineage(self, counter: str) -> list[str]:
        chain = [counter]
        while chain[-1] in self.parents and self.parents[chain[-1]] not in chain and len(chain) < _LEVELS:
            chain.append(self.parents[chain[-1]])
        return chain
