"""The forms of values that several kinds of element take."""

from netpump.model.values.forms import (
    NOT_NEGATIVE,
    Bounds,
    Measured,
    Number,
)
from netpump.model.values.name_forms import Choice
from netpump.units import kinds

BORE = Measured(kinds.BORE, Bounds(least=1e-9))
FLOW = Measured(kinds.FLOW, Bounds(least=1e-12))
PRESSURE = Measured(kinds.PRESSURE)
STATUS = Choice("open", "closed")
COUNT = Number(NOT_NEGATIVE, whole=True)
ONE_OR_MORE = Number(Bounds(least=1, most=1000), whole=True)
