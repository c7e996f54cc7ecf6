"""Where a root's condition has no value the root is missing, and those parameters still count."""

import pytest

import corrigenda

FLOW = ["x' = y", "y' = z", "z' = u", "u' = x - y/a + c*y + x^3"]


@pytest.mark.parametrize(
    "assertion",
    [
        "root(s, s^3 == 1/a) != 0",
        "not lyapunov((0, 0, 0, 0)) > 0",
        "not hopf((0, 0, 0, 0), c)",
    ],
)
@pytest.mark.parametrize(("given", "verdict"), [("a > 0", "proved"), ("a >= 0", "refuted")])
def test_a_guard_before_a_root_is_still_asserted(tmp_path, proved, assertion, given, verdict):
    (tmp_path / "claim.toml").write_text(
        f'format = 1\nlabel = "L"\nmodel = {{ equations = {FLOW}, parameters = ["a", "c"] }}\n'
        f'[[part]]\nname = "p"\ngiven = ["c == 0", "{given}"]\nthen = "a != 0 and {assertion}"\n'
    )
    assert proved(corrigenda.load(tmp_path / "claim.toml")[0].parts[0]).verdict == verdict
