"""Writing out a manuscript's own macros and the files that it includes, within limits."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from corrigenda.language.errors import Fault, InputError
from corrigenda.manuscript.sources import Sources
from corrigenda.manuscript.tokens import Note, Stream, Token, joined, spelt, tokenize

_TOKENS_OF_ONE_USE = 100_000
_TOKENS_IN_ALL = 1_000_000

# Redefinitions of these change the look of the page only, and would hide its structure.
_KEPT = re.compile(
    r"\\(?:title|author|chapter|(?:sub)*section|appendix|label|(?:eq|auto|[cC])?ref"
    r"|cite[tp]?|item|par|and|thanks"
    r"|begin|end|[dt]?frac|sqrt|left|right|dot|bar|hat|tilde|newtheorem|maketitle|[][()\\,;! ]"
    r"|(?:begin|end)\{(?:proof|document|abstract|(?:sub)?equations?|eqnarray|align|cases|[pb]?matrix)\*?\})"
)
# What common packages define, in terms that the reader of formulas knows.
_PACKAGES = tokenize(
    r"""
\def\dv#1#2{\frac{d#1}{d#2}} \let\odv\dv \let\diff\dv \def\pdv#1#2{\frac{\partial#1}{\partial#2}}
\def\dd{d} \def\abs#1{\left|#1\right|} \def\nicefrac#1#2{\frac{#1}{#2}} \let\sfrac\nicefrac
\def\ensuremath#1{#1} \def\xspace{} \def\protect{} \def\relax{} \def\texorpdfstring#1#2{#1}
""",
    "",
)


@dataclass(frozen=True)
class _Macro:
    body: Sequence[Token]
    ends: Sequence[str] = ()
    """For each argument, the token that ends it, or nothing for an ordinary argument."""
    default: Sequence[Token] | None = None
    """Of the first argument, if that is optional."""
    opening: str = ""
    starred: bool = False


def expand(tokens: Sequence[Token], notes: list[Note], sources: Sources | None = None) -> list[Token]:
    """In the result, `\\begin{name}` is one token. A macro that cannot be expanded stays as it is."""
    return _Expander([*_PACKAGES, *tokens], notes, sources).run()


class _Expander:
    def __init__(self, tokens: Sequence[Token], notes: list[Note], sources: Sources | None) -> None:
        self.stream, self.notes, self.sources = Stream(tokens), notes, sources
        self.macros: dict[str, _Macro] = {}
        self.conditions = {"\\iftrue": True, "\\iffalse": False}
        self.unread = len(tokens)
        """How many tokens of the stream are source text. Those before them come from one use of a macro."""
        self.use: Token | None = None
        self.spent = self.spent_in_all = 0
        commands: dict[str, Callable[[Token], None]] = {
            "newcommand renewcommand providecommand DeclareRobustCommand": self.new_command,
            "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand": self.document_command,
            "def gdef edef xdef": self.define,
            "let": self.let,
            "newif": self.new_condition,
            "DeclareMathOperator": self.operator,
            "DeclarePairedDelimiter": self.delimiters,
            "newenvironment renewenvironment": self.environment,
            "ifthenelse": self.if_then_else,
            "input include subfile import subimport": self.include,
            "usepackage RequirePackage": self.package,
        }
        self.commands = {f"\\{name}": action for names, action in commands.items() for name in names.split()}

    def run(self) -> list[Token]:
        written: list[Token] = []
        for token in self.stream:
            if token.text[0] != "\\":
                written.append(token)
                continue
            if len(self.stream.stack) < self.unread:
                self.unread, self.use, self.spent = len(self.stream.stack), token, 0
            if token.text in ("\\begin", "\\end") and self.stream.peek() == "{":
                token = token._replace(text=f"{token.text}{{{joined(self.stream.argument())}}}")
            if token.text in self.commands:
                self.commands[token.text](token)
            elif token.text in self.conditions:
                self.branch(self.conditions[token.text])
            elif (switch := re.fullmatch(r"\\(\w+)(true|false)", token.text)) and (
                f"\\if{switch[1]}" in self.conditions
            ):
                self.conditions[f"\\if{switch[1]}"] = switch[2] == "true"
            elif token.text in self.macros and not token.place.file.endswith(".sty"):
                written += self.substitute(token, self.macros[token.text])
            else:
                written.append(token)
                if token.text == "\\end{document}" and not self.is_subfile(token):
                    break
        return written

    def is_subfile(self, token: Token) -> bool:
        return bool(self.sources and token.place.file != self.sources.path.name)

    def substitute(self, use: Token, macro: _Macro) -> list[Token]:
        """Puts the macro's text before the stream. Returns what must stay unexpanded."""
        if macro.starred:
            self.stream.accept("*")
            self.stream.option()
        if macro.opening and not self.stream.accept(macro.opening):
            return [use]
        arguments: list[Sequence[Token]] = []
        for end in macro.ends:
            if macro.default is not None and not arguments:
                option = self.stream.option()
                arguments.append(macro.default if option is None else option)
            else:
                arguments.append(self.stream.until(end) if end else self.stream.argument())
        self.unread = min(self.unread, len(self.stream.stack))
        text: list[Token] = []
        body = Stream(macro.body)
        for token in body:
            if token.text == "#" and body.peek() in list("123456789"[: len(arguments)]):
                argument = arguments[int(body.stack.pop().text) - 1]
                text += [first._replace(spaced=token.spaced) for first in argument[:1]]
                text += argument[1:]
            else:
                if token.text == "#":
                    body.accept("#")
                text.append(Token(token.text, use.place, token.spaced))
            if len(text) > _TOKENS_OF_ONE_USE:
                break
        self.spend(len(macro.body) + 1, use)
        if self.spent + len(text) > _TOKENS_OF_ONE_USE:
            first = self.use or use
            self.notes.append(Note(first.place, f"`{first.text}` cannot be expanded: it grows without end"))
            del self.stream.stack[self.unread :]
            self.macros.pop(first.text, None)
            return [first]
        self.put_back(text, use)
        return []

    def spend(self, count: int, use: Token) -> None:
        self.spent += count
        self.spent_in_all += count
        if self.spent_in_all > _TOKENS_IN_ALL:
            message = f"the macros expand to more than the limit of {_TOKENS_IN_ALL:,} tokens"
            raise InputError(
                Fault(str(use.place), message=message, remedy="Remove those that call themselves.")
            )

    def put_back(self, tokens: Sequence[Token], use: Token) -> None:
        self.unread = min(self.unread, len(self.stream.stack))
        self.spend(len(tokens), use)
        self.stream.push([*(first._replace(spaced=use.spaced) for first in tokens[:1]), *tokens[1:]])

    def learn(self, name: str, macro: _Macro) -> None:
        if name.startswith("\\") and not _KEPT.fullmatch(name):
            self.macros[name] = macro

    def name(self) -> str:
        self.stream.accept("*")
        return joined(self.stream.argument())

    def with_arguments(self) -> _Macro:
        count, default = joined(self.stream.option() or ()), self.stream.option()
        return _Macro(
            self.stream.argument(), [""] * (int(count) if count in list("123456789") else 0), default
        )

    def new_command(self, token: Token) -> None:
        name, macro = self.name(), self.with_arguments()
        known = self.macros.get(name)
        if token.text != "\\providecommand" or not (known and any(one.place.file for one in known.body)):
            self.learn(name, macro)

    def document_command(self, token: Token) -> None:
        name, kinds, body = self.name(), joined(self.stream.argument()), self.stream.argument()
        if found := re.fullmatch(r"(?:O\{([^{}]*)\})?(m{0,8})", kinds):
            default = None if found[1] is None else tokenize(found[1], token.place.file)
            self.learn(name, _Macro(body, [""] * (len(found[2]) + (default is not None)), default))
        else:
            self.macros.pop(name, None)

    def define(self, _: Token) -> None:
        name = self.name()
        opening, *arguments = re.split(r"#[1-9]", joined(self.stream.until("{")))
        self.learn(name, _Macro(self.stream.until("}"), arguments[:9], opening=opening))

    def let(self, _: Token) -> None:
        name = self.name()
        self.stream.accept("=")
        meaning = self.stream.argument()
        if name != joined(meaning) and joined(meaning) != "\\relax":
            self.learn(name, self.macros.get(joined(meaning), _Macro(meaning)))

    def operator(self, token: Token) -> None:
        name, (command, opening, closing) = self.name(), tokenize(r"\operatorname{}", token.place.file)
        self.learn(name, _Macro([command, opening, *self.stream.argument(), closing]))

    def delimiters(self, token: Token) -> None:
        name, left, right = self.name(), self.stream.argument(), self.stream.argument()
        self.learn(name, _Macro([*left, *tokenize("#1", token.place.file), *right], [""], starred=True))

    def environment(self, _: Token) -> None:
        name, opening, closing = self.name(), self.with_arguments(), self.stream.argument()
        # One that only sets type, as a home-made theorem or proof does, is better known by its name.
        if any(token.text in ("\\begin", "\\[", "$") for token in opening.body) and not re.match(
            r"(?i)proof|pf|theorem|lemma|prop|cor", name
        ):
            self.learn(f"\\begin{{{name}}}", opening)
            self.learn(f"\\end{{{name}}}", _Macro(closing))

    def new_condition(self, _: Token) -> None:
        self.conditions[self.name()] = False

    def branch(self, holds: bool) -> None:
        branches: list[list[Token]] = [[], []]
        depth, side = 0, 0
        for token in self.stream:
            if depth == 0 and token.text == "\\fi":
                break
            if depth == 0 and token.text == "\\else":
                side = 1
                continue
            opens = token.text.startswith("\\if") and token.text not in ("\\iff", "\\ifthenelse")
            depth += opens - (token.text == "\\fi")
            branches[side].append(token)
        if chosen := branches[not holds]:
            self.put_back(chosen, chosen[0])

    def if_then_else(self, token: Token) -> None:
        test, yes, no = (self.stream.argument() for _ in range(3))
        answers = []
        for alternative in re.split(r"\\(?:OR|or)\b", spelt(test)):
            if equal := re.fullmatch(r"\s*\\equal\s*\{([^{}]*)\}\s*\{([^{}]*)\}\s*", alternative):
                answers.append(equal[1] == equal[2])
            elif empty := re.fullmatch(r"\s*\\isempty\s*\{([^{}]*)\}\s*", alternative):
                answers.append(not empty[1])
            else:
                self.notes.append(
                    Note(token.place, "`\\ifthenelse` cannot be expanded: its test is not known")
                )
                self.put_back([token._replace(text="\\undecided")], token)
                return
        self.put_back(yes if any(answers) else no, token)

    def include(self, token: Token) -> None:
        if self.stream.peek() == "{":
            name = spelt(self.stream.argument())
        else:
            name = joined(self.stream.argument())
            while self.stream.stack and not self.stream.stack[-1].spaced and self.stream.peek()[0] != "\\":
                name += self.stream.stack.pop().text
        if token.text.endswith("import"):
            name = f"{name.rstrip('/')}/{spelt(self.stream.argument())}"
        if self.sources:
            self.read(self.sources.included(name.strip('"'), token.place))
        else:
            self.notes.append(Note(token.place, f"`{token.text}` is left out: a formula reads no file"))

    def package(self, _: Token) -> None:
        self.stream.option()
        for name in joined(self.stream.argument()).split(","):
            if self.sources:
                self.read(self.sources.package(name))

    def read(self, tokens: Sequence[Token]) -> None:
        if tokens:
            self.stream.push(tokens)
            self.unread = len(self.stream.stack)
