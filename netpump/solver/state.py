"""What one solve is given, and what it finds.

Arrays run over a `System`'s nodes or links; heads are in m, flows in m³/s.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from netpump.physics import Floats, Mask
from netpump.solver.laws import CurveLaw, Laws

# An open link follows its law. An active one is throttling, to hold a head or to cap its flow.
OPEN, CLOSED, ACTIVE = 0, 1, 2
STATUS_NAMES = ("open", "closed", "active")
Statuses = NDArray[np.int8]


@dataclass(slots=True)
class Conditions:
    """Everything that may differ from one solve of a system to the next.

    For each node:

    - `demand`: the fixed flow that leaves there; negative for an inflow.
    - `head`: read only at nodes of fixed head.
    - `full`, `empty`: it is a tank at that limit.

    For each link:

    - `forward`, `backward`: it may flow that way. If it may flow neither way, it is `shut`.
    - `cap`: the flow that it throttles itself to; otherwise infinity.
    - `hold`: the head that it keeps, if it is a pressure valve; otherwise NaN.
    - `pinned`: a flow that is imposed on it, whatever head that takes; otherwise NaN.
    - `laws`, `curves`: how it loses head. An entry in `curves` replaces the one in `laws`.
    - `closed`, `setting`: its last command. `commands.refresh` makes the fields above follow from these.

    `floats` holds the float valves whose tank is at their level. `max_lift` has the head against which a pump cannot
    start.
    """

    demand: Floats
    head: Floats
    forward: Mask
    backward: Mask
    cap: Floats
    hold: Floats
    pinned: Floats
    laws: Laws
    curves: dict[int, CurveLaw]
    closed: Mask
    setting: Floats
    full: Mask
    empty: Mask
    floats: set[int]
    max_lift: dict[int, float]

    @classmethod
    def all_open(cls, head: Floats, laws: Laws) -> "Conditions":
        """No demand anywhere, and every link open both ways."""
        nodes, links = len(head), len(laws.typical)
        return cls(
            demand=np.zeros(nodes),
            head=head,
            forward=np.ones(links, dtype=bool),
            backward=np.ones(links, dtype=bool),
            cap=np.full(links, np.inf),
            hold=np.full(links, np.nan),
            pinned=np.full(links, np.nan),
            laws=laws,
            curves={},
            closed=np.zeros(links, dtype=bool),
            setting=np.full(links, np.nan),
            full=np.zeros(nodes, dtype=bool),
            empty=np.zeros(nodes, dtype=bool),
            floats=set(),
            max_lift={},
        )

    @property
    def shut(self) -> Mask:
        return ~(self.forward | self.backward)

    def copy(self) -> "Conditions":
        """A copy to change. `laws` is shared: replace it, and never change it in place."""
        return replace(self, **{f.name: getattr(self, f.name).copy() for f in fields(self) if f.name != "laws"})


@dataclass(frozen=True, slots=True)
class State:
    """A solution. A node that is cut off has a NaN head.

    `unheld` lists the pressure valves that stand open past their setting, because a fixed flow leaves them no choice.
    `references` lists the pump inlets taken as zero gauge, in circuits with no tank.
    """

    head: Floats
    flow: Floats
    status: Statuses
    unheld: tuple[int, ...] = ()
    references: tuple[int, ...] = ()
    iterations: int = 0
