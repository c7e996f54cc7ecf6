"""A file in a code page is read rightly or refused, and never garbled."""

from pathlib import Path

import pytest

from corrigenda.language.decoding import decode
from corrigenda.language.errors import InputError

FOREIGN = {
    "gbk": ["定理 1", "引理 2", "平衡点是稳定的", "α*x", "x ≤ 1", "a×b", "推论", "命题 3", "王伟"],
    "big5": ["定理 1", "引理 2", "平衡點是穩定的", "α*x", "推論"],
    "shift_jis": ["定理 1", "補題 2", "平衡点は安定である", "α*x", "命題", "a×b", "モデル"],
    "euc_jp": ["定理 1", "補題 2", "α*x"],
    "cp949": ["정리 1", "보조정리 2", "평형점은 안정하다", "α*x", "a×b", "x ≤ 1", "그림 3"],
    "cp1251": ["Лемма 1", "Рис. 2", "точка устойчива", "x и y равны", "х*y"],
    "koi8_r": ["Лемма 1", "Рис. 2"],
    "cp866": ["Лемма 1", "Теорема"],
    "cp1253": ["Θεώρημα 1", "α*x", "β + 1"],
    "cp1255": ["משפט 1"],
    "cp1256": ["نظرية 1"],
    "cp874": ["ทฤษฎีบท 1"],
    "cp1250": ["Łojasiewicz", "stabilność"],
    "cp850": ["Poincaré", "Théorème"],
    "mac_roman": ["Poincaré", "Théorème"],
}
WESTERN = [
    "Poincaré–Bendixson, Liénard, L’Hôpital, González-Olivares, Ångström, Šilnikov",
    "Théorème 1 : l’équilibre tend à 0, où « Été » n’a qu’un cœur. À la limite…",
    "Größe, Maß, Übergänge, „Gleichgewicht“, äußere",
    "A solução é estável, e as equações têm órbitas. É único",
    "¿Es el año? ¡Sí! 1º, 2ª",
    "Il punto è stabile, perché",
    "på en ø i år; pääsääntö; það er þó satt",
    "µ·x² + a×b³ ÷ 2, ¬(x > 0), ±½, 20 °C, 5 µm, § 3, © 2020, 3 €, £5, 2 ‰, “été” — x²·y²",
    "x\xa0=\xa0µ²·µ³",
]


def saved(text, encoding):
    return f'format = 1\nlabel = "{text}"\n'.encode(encoding)


@pytest.mark.parametrize("encoding", FOREIGN)
def test_another_code_page_is_refused_with_its_line_and_cause(encoding):
    for text in FOREIGN[encoding]:
        with pytest.raises(InputError, match=r"c.toml: line 2: .*another code page.*\n.*Save it as UTF-8"):
            pytest.fail(f"{text} is read as {decode(saved(text, encoding), Path('c.toml'))}")


@pytest.mark.parametrize("text", WESTERN)
def test_windows_1252_is_read(text):
    assert text in decode(saved(text, "cp1252"), Path("c.toml"))
