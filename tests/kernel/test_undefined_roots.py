"""Where a root's condition has no value the root is missing, and those parameters still count."""

import pytest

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
def test_a_guard_before_a_root_is_still_asserted(modelled, proved, assertion, given, verdict):
    assert proved(modelled(FLOW, f"a != 0 and {assertion}", f"c == 0 and {given}")).verdict == verdict
