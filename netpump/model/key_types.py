"""The keys of `Network` and its `add_` methods, for editors and type checkers.

Do not edit: `python docs/key_types.py` writes this file from the declared keys. No key is marked as required, because
`defaults` may give it. A choice also takes any `str`, because it is read in any letter case.
"""

# ruff: noqa: E501
# fmt: off
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import NDArray
from pint.facets.plain import PlainQuantity

WithUnit: TypeAlias = PlainQuantity[Any] | str
Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Point: TypeAlias = Sequence[float | WithUnit] | NDArray[Any] | Mapping[str, float | WithUnit]


class VolumeCurveKeys(TypedDict, total=False):
    """What a tank of any shape holds. Points are joined by straight lines."""

    level: WithUnit | Sequence[float | WithUnit] | None
    """Rising levels. Needs a unit of length, such as m. Required."""
    volume: WithUnit | Sequence[float | WithUnit] | None
    """The volume at each. Needs a unit of volume, such as m3. Required."""


class TankKeys(TypedDict, total=False):
    """A free or pressurised surface."""

    elevation: WithUnit | None
    """Above any one datum. Needs a unit of length, such as m. Default: 0 m."""
    label: str | None
    """Shown beside the id."""
    position: Point | None
    """Where to draw it on a plan."""
    note: str | None
    """A remark, kept but not shown."""
    level: WithUnit | None
    """The surface is `elevation` + `level`. Needs a unit of length, such as m. Default: 0 m."""
    pressure: WithUnit | None
    """Over the surface. Needs a unit of pressure, such as bar. Default: 0 bar."""
    diameter: WithUnit | None
    """Over time; with no size the level never moves. Needs a unit of length, such as m."""
    area: WithUnit | None
    """In plan, in place of `diameter`. Needs a unit of area, such as m2."""
    min_level: WithUnit | None
    """The tank is empty here. Needs a unit of length, such as m."""
    max_level: WithUnit | None
    """The tank is full here. Needs a unit of length, such as m."""
    volume_curve: VolumeCurveKeys | None
    """For any other shape; it replaces `diameter`."""
    min_volume: WithUnit | None
    """Held at `min_level`; kept for EPANET. Needs a unit of volume, such as m3."""
    overflow: bool | str | None
    """When full it spills; otherwise its inlets shut. Default: false."""
    pattern: str | None
    """With no size: multiplies the height of its surface over time."""


class MainKeys(TypedDict, total=False):
    """A town supply."""

    elevation: WithUnit | None
    """Above any one datum. Needs a unit of length, such as m. Default: 0 m."""
    label: str | None
    """Shown beside the id."""
    position: Point | None
    """Where to draw it on a plan."""
    note: str | None
    """A remark, kept but not shown."""
    pressure: WithUnit | None
    """With nothing flowing. Needs a unit of pressure, such as bar. Required."""
    residual_pressure: WithUnit | None
    """In a flow test. Needs a unit of pressure, such as bar."""
    at_flow: WithUnit | None
    """The flow of that test. Needs a unit of flow, such as L/min."""


class JunctionKeys(TypedDict, total=False):
    """Where links meet."""

    elevation: WithUnit | None
    """Above any one datum. Needs a unit of length, such as m. Default: 0 m."""
    label: str | None
    """Shown beside the id."""
    position: Point | None
    """Where to draw it on a plan."""
    note: str | None
    """A remark, kept but not shown."""
    min_pressure: WithUnit | None
    """The least pressure that it needs. Needs a unit of pressure, such as bar."""
    max_pressure: WithUnit | None
    """The most, flowing or at rest. Needs a unit of pressure, such as bar."""


class DemandKeys(TypedDict, total=False):
    """One of several fixed draws at an outlet."""

    flow: WithUnit | None
    """Negative for an inflow. Needs a unit of flow, such as L/min. Required."""
    pattern: str | None
    """Multiplies it over time; by default the outlet's."""
    category: str | None
    """What it is for."""


class EmitterKeys(TypedDict, total=False):
    """An opening that passes `flow` × (p / `at_pressure`)^`exponent`. Unlike a nozzle, it needs no least pressure."""

    flow: WithUnit | None
    """What it passes at `at_pressure`. Needs a unit of flow, such as L/min. Required."""
    at_pressure: WithUnit | None
    """The pressure of that flow. Needs a unit of pressure, such as bar. Required."""
    exponent: float | str | None
    """0.5 for an orifice; more for a crack. Default: 0.5."""
    backflow: bool | str | None
    """Below zero gauge it draws liquid in. Default: false."""


class OutletKeys(TypedDict, total=False):
    """Where liquid leaves. What its keys draw adds up. Pipes may run on from it."""

    elevation: WithUnit | None
    """Above any one datum. Needs a unit of length, such as m. Default: 0 m."""
    label: str | None
    """Shown beside the id."""
    position: Point | None
    """Where to draw it on a plan."""
    note: str | None
    """A remark, kept but not shown."""
    min_pressure: WithUnit | None
    """The least pressure that it needs. Needs a unit of pressure, such as bar."""
    max_pressure: WithUnit | None
    """The most, flowing or at rest. Needs a unit of pressure, such as bar."""
    flow: WithUnit | None
    """A fixed draw, by volume or mass; negative for an inflow. Needs a unit of flow, such as L/min."""
    k_factor: WithUnit | None
    """A nozzle: Q = K·√p. Needs a unit of K factor, such as L/min/bar^0.5."""
    fixture: str | None
    """Its load and pressure limits; beside `flow` or `k_factor`, the limits alone."""
    count: float | str | None
    """How many of `fixture`. Default: 1."""
    fixtures: Mapping[str, int] | Sequence[str | Mapping[str, int]] | None
    """Several kinds of fixture; beside `flow` or `k_factor`, their limits alone."""
    fixture_units: float | str | None
    """A load for Hunter's curve. Default: 0."""
    flush_valves: float | str | None
    """How many flush valves those units hold, or `true`. Default: 0."""
    dwellings: float | str | None
    """A load for the BL housing formula. Default: 0."""
    status: Literal["open", "closed"] | str | None
    """A closed outlet draws nothing. Default: open."""
    pattern: str | None
    """Multiplies `flow`, and in `simulate` its design flow; by default `demand.pattern`."""
    demands: Sequence[DemandKeys] | DemandKeys | None
    """More fixed draws, each with its own pattern."""
    emitter: EmitterKeys | None
    """A leak or dripper, whose flow follows a power of the pressure."""


class PipeKeys(TypedDict, total=False):
    """A straight length with its fittings."""

    status: Literal["open", "closed"] | str | None
    """A closed link passes nothing. Default: open."""
    label: str | None
    """Shown beside the id."""
    note: str | None
    """A remark, kept but not shown."""
    vertices: Sequence[Point] | None
    """Its bends on a plan, from `from` to `to`."""
    size: WithUnit | int | None
    """`DN50`, `50A` or `2 in`; for a pipe, `auto` lets `netpump size` choose."""
    material: str | None
    """Gives the bore of the size, and the roughness. Default: steel."""
    diameter: WithUnit | None
    """The bore; beside `size` it replaces the catalogue's. Needs a unit of length, such as mm."""
    length: WithUnit | None
    """The straight length. Needs a unit of length, such as m. Required."""
    roughness: WithUnit | None
    """For the Darcy formulas. Needs a unit of length, such as mm."""
    c: float | str | None
    """For Hazen-Williams."""
    manning: float | str | None
    """Manning's n, for `chezy-manning`."""
    friction_factor: float | str | None
    """A fixed Darcy factor, which replaces the formula."""
    fittings: Mapping[str, int] | Sequence[str | Mapping[str, int]] | None
    """A `check-valve` or `foot-valve` also makes the pipe one-way."""
    equivalent_length: WithUnit | None
    """Added to the fittings' length. Needs a unit of length, such as m. Default: 0 m."""
    k: float | str | None
    """Velocity heads, added to the fittings'. Default: 0."""
    loss_factor: float | str | None
    """Multiplies the whole loss, in place of `method.loss_factor`."""
    gradient: WithUnit | None
    """A reading from a chart, which replaces the formula. Needs a unit of gradient, such as m/100m."""
    at_flow: WithUnit | None
    """The flow of that reading. Needs a unit of flow, such as L/min."""
    one_way: bool | str | None
    """It stops reverse flow, with no loss for a valve. Default: false."""
    leak_area: WithUnit | None
    """Of all its cracks, at no pressure. Needs a unit of area, such as m2."""
    leak_expansion: WithUnit | None
    """What that grows by for each metre of head. Needs a unit of area, such as m2."""


class FittingKeys(TypedDict, total=False):
    """A fitting as a link of its own, to show the pressure on each side."""

    status: Literal["open", "closed"] | str | None
    """A closed link passes nothing. Default: open."""
    label: str | None
    """Shown beside the id."""
    note: str | None
    """A remark, kept but not shown."""
    vertices: Sequence[Point] | None
    """Its bends on a plan, from `from` to `to`."""
    size: WithUnit | int | None
    """`DN50`, `50A` or `2 in`; for a pipe, `auto` lets `netpump size` choose."""
    material: str | None
    """Gives the bore of the size, and the roughness. Default: steel."""
    diameter: WithUnit | None
    """The bore; beside `size` it replaces the catalogue's. Needs a unit of length, such as mm."""
    type: str | None
    """Which fitting. Required."""
    count: float | str | None
    """How many, in line. Default: 1."""


class EquipmentKeys(TypedDict, total=False):
    """A coil, meter, hose or strainer."""

    status: Literal["open", "closed"] | str | None
    """A closed link passes nothing. Default: open."""
    label: str | None
    """Shown beside the id."""
    note: str | None
    """A remark, kept but not shown."""
    vertices: Sequence[Point] | None
    """Its bends on a plan, from `from` to `to`."""
    loss: WithUnit | None
    """With `at_flow` it grows with flow squared; alone it is constant. Needs a unit of head or pressure, such as m."""
    at_flow: WithUnit | None
    """The flow at which it loses `loss`; by default `design_flow`. Needs a unit of flow, such as L/min."""
    kv: float | WithUnit | None
    """m³/h of water at a drop of 1 bar, in place of `loss`."""
    design_flow: WithUnit | None
    """Makes it a terminal that needs this flow. Needs a unit of flow, such as L/min."""


class LossCurveKeys(TypedDict, total=False):
    """What a `general-purpose` valve loses, either way. Points are joined by straight lines, extended at the ends."""

    flow: WithUnit | Sequence[float | WithUnit] | None
    """Rising flows. Needs a unit of flow, such as L/min. Required."""
    loss: WithUnit | Sequence[float | WithUnit] | None
    """The loss at each. Needs a unit of head or pressure, such as m. Required."""


class OpeningCurveKeys(TypedDict, total=False):
    """The characteristic of a `positional` valve. Straight lines join its points, and run on to shut and open."""

    opening: WithUnit | Sequence[float | WithUnit] | None
    """Rising openings. Needs a unit of percentage, such as %. Required."""
    capacity: WithUnit | Sequence[float | WithUnit] | None
    """The share of its full Kv. Needs a unit of percentage, such as %. Required."""


class ValveKeys(TypedDict, total=False):
    """A valve that regulates, checks or throttles. With no `k`, `kv` or `cv` it loses nothing when open."""

    status: Literal["open", "closed", "fully-open"] | str | None
    """A `fully-open` valve ignores its setting, and passes both ways. Default: open."""
    label: str | None
    """Shown beside the id."""
    note: str | None
    """A remark, kept but not shown."""
    vertices: Sequence[Point] | None
    """Its bends on a plan, from `from` to `to`."""
    size: WithUnit | int | None
    """`DN50`, `50A` or `2 in`; for a pipe, `auto` lets `netpump size` choose."""
    material: str | None
    """Gives the bore of the size, and the roughness. Default: steel."""
    diameter: WithUnit | None
    """The bore; beside `size` it replaces the catalogue's. Needs a unit of length, such as mm."""
    type: Literal["pressure-reducing", "pressure-sustaining", "flow-control", "check", "throttle", "float", "pressure-breaker", "general-purpose", "positional"] | str | None
    """A pressure is held at `to` when reducing, at `from` when sustaining. Required."""
    setting: WithUnit | None
    """The pressure that it holds or breaks, the flow that it limits to, the opening of a `positional` valve, or the
    level that a `float` valve keeps in the tank at `to` (by default its `max_level`)."""
    k: float | str | None
    """Velocity heads lost when open; needs `size` or `diameter`."""
    kv: float | WithUnit | None
    """m³/h of water at a drop of 1 bar."""
    cv: float | WithUnit | None
    """US gpm of water at a drop of 1 psi."""
    open_k: float | str | None
    """Of a `throttle` valve, in place of `k` while it is `fully-open`."""
    loss_curve: LossCurveKeys | None
    """Of a `general-purpose` valve."""
    opening_curve: OpeningCurveKeys | None
    """Of a `positional` valve; by default a straight line."""


class CurveKeys(TypedDict, total=False):
    """One pump on cold water, and what it was measured at."""

    flow: WithUnit | Sequence[float | WithUnit] | None
    """Rising flows. Needs a unit of flow, such as L/min. Required."""
    head: WithUnit | Sequence[float | WithUnit] | None
    """A head, or a pressure of water at 20 °C. Needs a unit of head or pressure, such as m. Required."""
    efficiency: WithUnit | Sequence[float | WithUnit] | None
    """Of the pump alone. Needs a unit of percentage, such as %."""
    power: WithUnit | Sequence[float | WithUnit] | None
    """At the shaft; gives the efficiency. Needs a unit of power, such as kW."""
    npshr: WithUnit | Sequence[float | WithUnit] | None
    """NPSH required. Needs a unit of head or pressure, such as m."""
    efficiency_flow: WithUnit | Sequence[float | WithUnit] | None
    """The flows of `efficiency`, where they are not `flow`. Needs a unit of flow, such as L/min."""
    power_flow: WithUnit | Sequence[float | WithUnit] | None
    """The flows of `power`, where they are not `flow`. Needs a unit of flow, such as L/min."""
    npshr_flow: WithUnit | Sequence[float | WithUnit] | None
    """The flows of `npshr`, where they are not `flow`. Needs a unit of flow, such as L/min."""
    speed: WithUnit | None
    """The speed of the test. Needs a unit of rotational speed, such as rpm."""
    frequency: WithUnit | None
    """The supply of the test; by default the site's. Needs a unit of frequency, such as Hz."""
    impeller: WithUnit | None
    """The impeller's diameter in the test. Needs a unit of length, such as mm."""
    stages: float | str | None
    """The stages in the test. Default: 1."""
    liquid: Literal["water", "pumped"] | str | None
    """`pumped`: it holds on this liquid, so is not corrected. Default: water."""
    fit: Literal["smooth", "power", "linear", "constant-power"] | str | None
    """The line through the points. Default: smooth."""


class ControlKeys(TypedDict, total=False):
    """What an inverter set holds: a pressure at a node, or a flow."""

    node: str | None
    """Where the pressure is held; by default the pump's outlet."""
    pressure: WithUnit | None
    """The pressure to hold. Needs a unit of pressure, such as bar."""
    flow: WithUnit | None
    """The flow to hold. Needs a unit of flow, such as L/min."""


class PumpKeys(TypedDict, total=False):
    """One pump, or a set of like ones. With no curve, netpump finds its duty."""

    status: Literal["open", "closed"] | str | None
    """A closed link passes nothing. Default: open."""
    label: str | None
    """Shown beside the id."""
    note: str | None
    """A remark, kept but not shown."""
    vertices: Sequence[Point] | None
    """Its bends on a plan, from `from` to `to`."""
    curve: CurveKeys | str | PathLike[str] | None
    """Of one pump."""
    design_flow: WithUnit | None
    """What the whole set must deliver into a tank or round a circuit. Needs a unit of flow, such as L/min."""
    design_head: WithUnit | None
    """Its share of the duty of pumps in line. Needs a unit of head or pressure, such as m."""
    count: float | str | None
    """Duty pumps. Default: 1."""
    standby: float | str | None
    """Standby pumps, which do not run. Default: 0."""
    arrangement: Literal["parallel", "series"] | str | None
    """Of the duty pumps. Default: parallel."""
    speed: WithUnit | None
    """A percentage or rpm; under `control`, the top speed. Needs a unit of speed, such as %."""
    impeller: WithUnit | None
    """Its diameter, where that differs from the curve's. Needs a unit of length, such as mm."""
    trim_law: Literal["affinity", "constant-width", "similar"] | str | None
    """How flow follows the impeller. Default: affinity."""
    stages: float | str | None
    """Where that differs from the curve's."""
    suction: Literal["single", "double"] | str | None
    """`double` puts two of the curve's impellers back to back. Default: single."""
    npshr: WithUnit | None
    """NPSH required, where the curve has none. Needs a unit of head or pressure, such as m."""
    efficiency: WithUnit | None
    """Where the curve has none. Needs a unit of percentage, such as %."""
    drive_efficiency: WithUnit | None
    """Of a belt or gear between motor and pump. Needs a unit of percentage, such as %. Default: 100 %."""
    motor: WithUnit | None
    """The rating of each motor, to be checked. Needs a unit of power, such as kW."""
    poles: float | str | None
    """Of the motor; by default from the speed."""
    min_suction_pressure: WithUnit | None
    """At its inlet; 0 gauge where another pump feeds it. Needs a unit of pressure, such as bar."""
    control: ControlKeys | Literal["index-run"] | None
    """What its inverter holds."""
    max_head: WithUnit | None
    """One pump at full speed cannot start against more. Needs a unit of head or pressure, such as m."""
    pattern: str | None
    """Its speed over time, as a ratio, in place of `speed`; 0 stops it."""
    tariff: float | str | None
    """The price of its kWh, in place of `site.tariff`."""
    tariff_pattern: str | None
    """In place of `site.tariff_pattern`."""
    type: str | None
    """For the schedule, such as `end-suction` or `self-priming`."""
    motor_efficiency: WithUnit | None
    """For yearly energy, by default a typical motor's; `simulate` counts it only where it is given. Needs a unit of
    percentage, such as %."""
    yearly_hours: float | str | None
    """Hours run in a year, for yearly energy."""


class FluidKeys(TypedDict, total=False):
    """The liquid. A property given here replaces that of the named liquid."""

    name: str | None
    """`water` (the default), `seawater`, `ethylene-glycol`, `propylene-glycol`, or a name for your own."""
    temperature: WithUnit | None
    """Sets the properties of a named liquid. Needs a unit of temperature, such as degC. Default: 20 degC."""
    concentration: WithUnit | None
    """Of a glycol, by mass. Needs a unit of percentage, such as %."""
    density: WithUnit | None
    """Of your own liquid. Needs a unit of density, such as kg/m3."""
    specific_gravity: float | str | None
    """Density over 1000 kg/m³."""
    viscosity: WithUnit | None
    """Dynamic or kinematic. Needs a unit of viscosity, such as cSt."""
    vapour_pressure: WithUnit | None
    """Needed for NPSH. Needs a unit of absolute pressure, such as kPa."""


class SiteKeys(TypedDict, total=False):
    """Where the system stands."""

    altitude: WithUnit | None
    """Sets the atmosphere. Needs a unit of length, such as m. Default: 0 m."""
    atmosphere: WithUnit | None
    """Replaces the altitude's pressure. Needs a unit of absolute pressure, such as kPa."""
    frequency: WithUnit | None
    """Of the electrical supply. Needs a unit of frequency, such as Hz. Default: 50 Hz."""
    voltage: WithUnit | None
    """Of the three-phase supply, between lines. Needs a unit of voltage, such as V. Default: 400 V."""
    tariff: float | str | None
    """The price of a kWh, in any currency."""
    tariff_pattern: str | None
    """Multiplies that price over time."""
    demand_charge: float | str | None
    """The price of each kW of the peak power in a simulation."""


class MethodKeys(TypedDict, total=False):
    """How losses, demands and motors are worked out."""

    friction: Literal["darcy-weisbach", "darcy-swamee-jain", "darcy-simple", "hazen-williams", "hazen-williams-nfpa", "chezy-manning"] | str | None
    """The formula for pipe friction. Default: darcy-weisbach."""
    fittings: Literal["plumbing", "fire", "nfpa-13", "crane"] | str | None
    """The table of fitting losses. Default: plumbing."""
    demand: Literal["hunter", "simultaneous", "din-1988", "sum"] | str | None
    """How fixtures become design flows. Default: hunter."""
    use: Literal["public", "private"] | str | None
    """Which column of fixture units. Default: public."""
    fixture_loads: Literal["handbook", "ipc", "ipc-cold", "ipc-hot"] | str | None
    """Whose fixture units; `ipc` is the IPC's total. Default: handbook."""
    building: Literal["homes", "hospital", "hotel", "school", "office", "nursing-home"] | str | None
    """The building type for `din-1988`; by default from `limits.building`, or else `homes`."""
    loss_factor: float | str | None
    """Multiplies the loss of each pipe that has no factor of its own. Default: 1."""
    velocity_head: bool | str | None
    """Count the v²/2g that leaves the last pipe as a loss. Default: false."""
    motors: Literal["jis", "iec", "nema"] | str | None
    """The series of motor ratings. Default: jis."""
    motor_margin: float | str | None
    """Motor power over shaft power. Default: 1.1."""


class LimitsKeys(TypedDict, total=False):
    """What the checks hold the network to. An element's own limit wins."""

    max_velocity: WithUnit | None
    """In every pipe. Needs a unit of velocity, such as m/s."""
    min_velocity: WithUnit | None
    """In every pipe that flows. Needs a unit of velocity, such as m/s."""
    max_gradient: WithUnit | None
    """Friction loss for each length of pipe. Needs a unit of gradient, such as m/100m."""
    min_pressure: WithUnit | None
    """At outlets that draw; a stricter fixture wins. Needs a unit of pressure, such as bar."""
    max_pressure: WithUnit | None
    """At outlets; a stricter fixture wins. Needs a unit of pressure, such as bar."""
    npsh_margin: WithUnit | None
    """NPSH available over NPSH required. Needs a unit of head or pressure, such as m. Default: 0.5 m."""
    service: Literal["city-water", "water-supply", "industrial", "irrigation", "drainage", "condenser-water"] | str | None
    """Sets `max_velocity`, and warns of slow pipes."""
    building: Literal["house", "apartment", "hotel", "hospital", "office"] | str | None
    """Sets `max_pressure`, except at fire outlets."""


class OwnMaterialKeys(TypedDict, total=False):
    """A material of your own. Under a built-in name it changes just the keys that it gives."""

    c: float | str | None
    """Hazen-Williams C."""
    roughness: WithUnit | None
    """For the Darcy formulas. Needs a unit of length, such as mm."""
    manning: float | str | None
    """Manning's n."""
    sizes: Mapping[str, WithUnit] | None
    """The bore of each nominal size."""


class OwnFittingKeys(TypedDict, total=False):
    """A fitting of your own. Its length is used as it stands; `k` serves the sizes that have none."""

    lengths: Mapping[str, WithUnit] | None
    """The equivalent length at each nominal size."""
    equivalent_length: WithUnit | None
    """One length for every size. Needs a unit of length, such as m."""
    k: float | str | None
    """Velocity heads lost."""
    one_way: bool | str | None
    """It stops reverse flow. Default: false."""


class OwnFixtureKeys(TypedDict, total=False):
    """A fixture of your own. Under a built-in name it changes just the keys that it gives."""

    fixture_units: float | str | None
    """Its load; with none it draws its flow in full."""
    flush_valve: bool | str | None
    """It selects the flush-valve column."""
    flow: WithUnit | None
    """Of one, running. Needs a unit of flow, such as L/min."""
    min_pressure: WithUnit | None
    """The least that it works at. Needs a unit of pressure, such as bar."""
    max_pressure: WithUnit | None
    """The most that it bears. Needs a unit of pressure, such as bar."""
    fire: Literal["hydrant", "sprinkler"] | str | None
    """Marks a fire outlet."""


class CatalogueKeys(TypedDict, total=False):
    """Your own additions to the catalogues."""

    materials: Mapping[str, OwnMaterialKeys] | None
    """Pipe materials."""
    fittings: Mapping[str, OwnFittingKeys] | None
    """Fittings."""
    fixtures: Mapping[str, OwnFixtureKeys] | None
    """Fixtures."""


class TimeKeys(TypedDict, total=False):
    """The clock of `simulate`, which counts whole seconds. With it, `solve` gives time 0, full and empty tanks too."""

    duration: WithUnit | None
    """How long to simulate; by default a day. Needs a unit of time, such as h."""
    step: WithUnit | None
    """The longest time between two solves. Needs a unit of time, such as h. Default: 1 h."""
    clock: str | None
    """The time of day at time 0. Default: 00:00."""
    pattern_step: WithUnit | None
    """How long each factor of a pattern lasts. Needs a unit of time, such as h. Default: 1 h."""
    pattern_start: WithUnit | None
    """How far into the patterns time 0 is. Needs a unit of time, such as h. Default: 0 h."""
    report_step: WithUnit | None
    """The time between two results; by default `step`. Needs a unit of time, such as h."""
    report_start: WithUnit | None
    """The time of the first result. Needs a unit of time, such as h. Default: 0 h."""
    rule_step: WithUnit | None
    """The time between two tests of the rules; by default a tenth of a step. Needs a unit of time, such as h."""
    stepping: Literal["exact", "epanet"] | str | None
    """`epanet` keeps its two habits: late pattern changes, and late empty tanks. Default: exact."""


class DemandsKeys(TypedDict, total=False):
    """What holds for every outlet's fixed flow. With a `required_pressure`, they fall as the pressure does."""

    pattern: str | None
    """For outlets that name none."""
    multiplier: float | str | None
    """Multiplies every fixed flow. Default: 1."""
    required_pressure: WithUnit | None
    """From here up, a demand is drawn in full. Needs a unit of pressure, such as bar."""
    zero_flow_pressure: WithUnit | None
    """From here down, nothing is drawn. Needs a unit of pressure, such as bar. Default: 0 bar."""
    exponent: float | str | None
    """Between them, flow follows this power. Default: 0.5."""


class SwitchKeys(TypedDict, total=False):
    """A level switch, pressure switch or timer. It acts at the moment that its condition is met, and at time 0."""

    when: str | Sequence[str] | None
    """One tank's `level` or node's `pressure` with < or >, or `time` or `clock` with =. Required."""
    then: Mapping[str, float | WithUnit] | None
    """A link's new `status`, `speed`, `setting` or `k`. Required."""
    enabled: bool | str | None
    """Whether it acts. Default: true."""


class RuleKeys(TypedDict, total=False):
    """Logic that is tested at every `time.rule_step` after time 0."""

    when: str | Sequence[str] | None
    """Conditions that must all hold; within one, `or` joins alternatives. Required."""
    then: Mapping[str, float | WithUnit] | None
    """What to do when they hold. Required."""
    otherwise: Mapping[str, float | WithUnit] | None
    """What to do when they do not."""
    priority: float | str | None
    """Where rules change one link, the highest wins, and then the first. Default: 0."""
    enabled: bool | str | None
    """Whether it acts. Default: true."""


class SettingsKeys(TypedDict, total=False):
    """The top of a file."""

    title: str | None
    """Heads the results and the drawing."""
    units: Literal["metric", "si", "jis", "us"] | str | None
    """How results are shown. Default: metric."""
    fluid: FluidKeys | None
    """The liquid."""
    site: SiteKeys | None
    """Altitude and electrical supply."""
    method: MethodKeys | None
    """Formulas and tables."""
    limits: LimitsKeys | None
    """What the checks hold to."""
    catalogue: CatalogueKeys | None
    """Your own materials, fittings and fixtures."""
    time: TimeKeys | None
    """Duration and steps."""
    demand: DemandsKeys | None
    """A pattern, a multiplier and a pressure law for all fixed flows."""
    patterns: Mapping[str, Numbers | float | str] | None
    """A factor for each `time.pattern_step`; a pattern repeats."""
    controls: Sequence[SwitchKeys] | SwitchKeys | None
    """Switches and timers; the last one wins."""
    rules: Mapping[str, RuleKeys] | None
    """Logic with several conditions."""
    epanet: Mapping[str, Sequence[str] | str] | None
    """Lines of an .inp file that netpump does not use, by section, to write back."""


class DefaultsKeys(TypedDict, total=False):
    """Keys for each kind of element."""

    tanks: TankKeys
    mains: MainKeys
    junctions: JunctionKeys
    outlets: OutletKeys
    pipes: PipeKeys
    fittings: FittingKeys
    equipment: EquipmentKeys
    valves: ValveKeys
    pumps: PumpKeys


class NetworkKeys(SettingsKeys, total=False):
    """The arguments of `Network`."""

    defaults: DefaultsKeys
    """Keys for every element of a kind that does not give its own."""
    scenarios: Mapping[str, Mapping[str, Any]]
    """Named sets of `ID.key: value` changes, for `with_scenario`."""
