"""How many pumps of an inverter set run, and how fast."""

from netpump.model.elements.installed import Installed

_NO_HEAD = 1e-6


def stage_set(installed: Installed, count: int, flow: float, head: float) -> tuple[int, float] | None:
    """The fewest pumps that can give a flow and head, and their one speed. None where all at top speed cannot.

    Pumps that would run off the end of their curve cannot, unless no number of them stays on it.
    """
    performance = installed.performance
    assert performance is not None
    if head <= _NO_HEAD:
        return 0, 0.0
    off_curve = None
    for running in range(1, count + 1):
        each_flow, each_head = installed.each(flow, head, running)
        speed = performance.ratio_through(each_flow, each_head)
        if speed <= installed.speed * (1 + 1e-7):
            if each_flow <= speed * performance.last_flow * (1 + 1e-9):
                return running, speed
            # In series every pump carries the whole flow, so slowing for one more only takes them further off.
            off_curve = off_curve if off_curve and installed.in_series else (running, speed)
    return off_curve
