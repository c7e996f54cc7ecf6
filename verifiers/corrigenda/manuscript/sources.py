"""The files of a manuscript. Nothing outside the folder of the main one is opened."""

import os
from pathlib import Path

from corrigenda.language.errors import Fault, InputError
from corrigenda.manuscript.tokens import Location, Note, Token, tokenize

_MEBIBYTES = 4
_MAIN_FILE = "Give the paper's main .tex file."


class Sources:
    def __init__(self, main: Path, notes: list[Note]) -> None:
        self.path, self.notes = main, notes
        self.folder = Path(os.path.realpath(main.parent))
        self.seen = {Path(os.path.realpath(main))}
        self.bytes_left = _MEBIBYTES * 2**20

    def main(self) -> list[Token]:
        try:
            text = self._text(self.path)
        except (OSError, ValueError) as error:
            message = f"cannot be read: {getattr(error, 'strerror', None) or error}"
            raise InputError(Fault(str(self.path), message=message, remedy=_MAIN_FILE)) from None
        if not any(command in text for command in ("\\begin", "\\documentclass", "\\input", "\\[", "$$")):
            raise InputError(Fault(str(self.path), message="is not LaTeX", remedy=_MAIN_FILE))
        return tokenize(text, self.path.name)

    def included(self, name: str, place: Location) -> list[Token]:
        """The file of an `\\input`. If it is not read, a note says why."""
        found = [path for path in map(self._inside, (f"{name}.tex", name)) if path]
        path = next(filter(os.path.isfile, found), None)
        if path is None:
            reason = "there is no such file" if found else "it lies outside the manuscript's folder"
        elif path in self.seen:
            reason = "it has been read once already"
        else:
            try:
                return self._tokens(path)
            except OSError as error:
                reason = str(error.strerror)
        self.notes.append(Note(place, f"`\\input{{{name[:100]}}}` is left out: {reason}"))
        return []

    def package(self, name: str) -> list[Token]:
        """A style file that lies with the manuscript, for its macros."""
        path = self._inside(f"{name}.sty")
        if path and path not in self.seen and os.path.isfile(path) and os.access(path, os.R_OK):
            return self._tokens(path)
        return []

    def _inside(self, name: str) -> Path | None:
        try:
            path = Path(os.path.realpath(self.folder / name))
        except (OSError, ValueError):
            return None
        return path if path.is_relative_to(self.folder) else None

    def _tokens(self, path: Path) -> list[Token]:
        self.seen.add(path)
        return tokenize(self._text(path), path.relative_to(self.folder).as_posix())

    def _text(self, path: Path) -> str:
        with path.open("rb") as file:
            data = file.read(self.bytes_left + 1)
        self.bytes_left -= len(data)
        if self.bytes_left < 0:
            message = f"makes the manuscript larger than the limit of {_MEBIBYTES} MiB"
            raise InputError(Fault(str(path), message=message, remedy="Leave out data and drawings."))
        try:
            return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        except UnicodeDecodeError:
            return data.decode("cp1252", "replace")
