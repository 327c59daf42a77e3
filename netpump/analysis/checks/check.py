"""The record of one check, its kinds, and the wording that they share."""

from dataclasses import dataclass
from enum import StrEnum

from netpump.units.display import Display, Measure

# A limit is met within these. In Pa: the rounding of a solve. As a share of a flow: what a valve can be set to.
PRESSURE_SLACK = 0.5
FLOW_SHARE_SLACK = 0.002
ROUNDING_SLACK = 1e-9


class CheckKind(StrEnum):
    """What a check is about. Each member is equal to its text, such as `"min-pressure"`."""

    UNSUPPLIED = "unsupplied"
    NPSH = "npsh"
    MIN_PRESSURE = "min-pressure"
    MAX_PRESSURE = "max-pressure"
    VAPOUR_PRESSURE = "vapour-pressure"
    DESIGN_FLOW = "design-flow"
    CURVE_RANGE = "curve-range"
    SET_POINT = "set-point"
    VELOCITY = "velocity"
    GRADIENT = "gradient"
    MOTOR = "motor"
    SUPPLY = "supply"
    NFPA_20 = "nfpa-20"
    TANK_VOLUME = "tank-volume"
    SOLUTION = "solution"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, slots=True)
class Check:
    """One requirement of one element, and whether it is met.

    `value` and `limit` are plain SI numbers: Pa, m, m³/s, m/s, W or a ratio. `case` names the case in which the
    element is worst, and `limit_source` says where the limit was set, such as "limits.min_pressure".
    """

    kind: CheckKind
    id: str
    ok: bool
    value: float | None
    limit: float | None
    message: str
    case: str = "peak"
    limit_source: str | None = None


@dataclass(frozen=True, slots=True)
class Judge:
    """Compares one value with its limit, and words the result: the value, the limit and any shortfall.

    `subject` starts the message, as in "T1 has", and `note` follows the limit. A failure ends with the `source`
    of its limit. The limit is met within `slack`.
    """

    display: Display
    kind: CheckKind
    measure: Measure
    slack: float = ROUNDING_SLACK

    def at_least(
        self, id: str, subject: str, value: float, limit: float, note: str = "", source: str | None = None
    ) -> Check:
        ok, text = bool(value - limit + self.slack >= 0), self._text
        verdict = f"and needs {text(limit)}" if ok else f"{text(limit - value)} short of the {text(limit)} it needs"
        return self._check(id, ok, value, limit, f"{subject} {text(value)}, {verdict}{note}", source)

    def at_most(
        self, id: str, subject: str, value: float, limit: float, note: str = "", source: str | None = None
    ) -> Check:
        ok, text = bool(limit - value + self.slack >= 0), self._text
        verdict = "within" if ok else f"{text(value - limit)} over"
        message = f"{subject} {text(value)}, {verdict} its limit of {text(limit)}{note}"
        return self._check(id, ok, value, limit, message, source)

    def _check(self, id: str, ok: bool, value: float, limit: float, message: str, source: str | None) -> Check:
        if source and not ok:
            message += f" [limit from {source}]"
        return Check(self.kind, id, ok, float(value), float(limit), message, limit_source=source)

    def _text(self, si: float) -> str:
        return self.display.text(si, self.measure)
