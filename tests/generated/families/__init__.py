"""A family is a function from a `Random` to a `Model`.

To add one, list it here with the transformations that keep its truths. Another kind of model, such as a map,
also sets `Model.head`, and takes only the transformations that are valid for it.
"""

from generated.changes import OF_DELAYS, OF_DIFFUSION, OF_FLOWS, OF_MAPS
from generated.families.connections import circle, energy_level
from generated.families.hamiltonian import double_well, pendulum
from generated.families.irregular import hole, kink, saturation
from generated.families.kinds import (
    activator_inhibitor,
    delayed_feedback,
    fractional_focus,
    map_normal_form,
    stability_switches,
)
from generated.families.local import degenerate, linear, separable, unfolding
from generated.families.maps import logistic_map
from generated.families.phase_lines import polar, triangular
from generated.families.populations import epidemic, predator_prey
from generated.families.powers import cobb_douglas, power

_FLOWS = (
    *(polar, triangular, double_well, pendulum, power, cobb_douglas),
    *(linear, degenerate, unfolding, predator_prey, epidemic),
    *(circle, energy_level, hole, kink, saturation, separable),
)
_KINDS = (
    (_FLOWS, OF_FLOWS),
    ((logistic_map, map_normal_form), OF_MAPS),
    ((delayed_feedback, stability_switches), OF_DELAYS),
    ((activator_inhibitor,), OF_DIFFUSION),
    ((fractional_focus,), OF_FLOWS),
)
FAMILIES = {family.__name__: (family, changes) for families, changes in _KINDS for family in families}
