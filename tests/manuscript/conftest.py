import pytest

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.manuscript.folder import folder_from


@pytest.fixture
def made(tmp_path):
    """The folder for a manuscript with this body, written to `paper`."""

    def made(body, preamble=""):
        source = tmp_path / "main.tex"
        text = f"\\documentclass{{article}}{preamble}\\begin{{document}}{body}\n\\end{{document}}"
        source.write_text(text, encoding="utf-8")
        folder = folder_from(source, SIGNATURES)
        (tmp_path / "paper").mkdir(exist_ok=True)
        for name, content in folder.files.items():
            (tmp_path / "paper" / name).write_text(content, encoding="utf-8")
        return folder

    return made
