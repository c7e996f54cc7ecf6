"""A family is a function from a `Random` to a `Model`.

To add one, list it here with the transformations that keep its truths. Another kind of model, such as a map,
also sets `Model.head`, and takes only the transformations that are valid for it.
"""

from generated.changes import OF_FLOWS, OF_MAPS
from generated.families.connections import circle, energy_level
from generated.families.hamiltonian import double_well, pendulum
from generated.families.irregular import hole, kink, saturation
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
FAMILIES = {family.__name__: (family, OF_FLOWS) for family in _FLOWS}
FAMILIES |= {logistic_map.__name__: (logistic_map, OF_MAPS)}
