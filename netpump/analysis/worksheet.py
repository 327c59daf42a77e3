"""A run as the rows of a worksheet, with every figure that a checker needs to redo it by hand."""

from dataclasses import dataclass, replace

import numpy as np

from netpump.analysis.findings import Findings
from netpump.analysis.runs import Run
from netpump.catalogue.fittings import FittingLoss
from netpump.model.elements import Fitting, Link, Pipe, Pump
from netpump.physics import GRAVITY
from netpump.solver.coefficients import loss_factor, total_k, total_length


@dataclass(frozen=True, slots=True)
class WorksheetRow:
    """One link of a run, in SI, with its flow taken along the run.

    For a pipe or fitting, loss = gradient × total_length + k × v²/2g. `gradient` and `k` both hold the loss factor, and
    `k` also holds the 1 of a velocity head that leaves into a tank. A pump's loss is minus its head, and stays out of
    `running`.
    """

    link: Link
    flow: float
    loss: float
    running: float
    size: str = ""
    bore: float | None = None
    velocity: float | None = None
    straight: float | None = None
    fittings: tuple[FittingLoss, ...] = ()
    total_length: float | None = None
    gradient: float | None = None
    k: float = 0.0
    loss_factor: float = 1.0

    @property
    def minor_loss(self) -> float:
        return self.k * (self.velocity or 0.0) ** 2 / (2 * GRAVITY)


def worksheet(findings: Findings, run: Run) -> list[WorksheetRow]:
    model, rows, running = findings.model, [], 0.0
    for (i, sign), loss in zip(run.steps, run.losses, strict=True):
        link = model.links[findings.system.link_ids[i]]
        running += 0.0 if isinstance(link, Pump) else loss
        row = WorksheetRow(link, sign * float(findings.state.flow[i]), loss, running)
        if conduit := model.conduits.get(link.id):
            label = conduit.size.label if conduit.size else ""
            row = replace(row, size=label, bore=conduit.bore, velocity=float(findings.velocity[i]))
        if conduit and isinstance(link, Pipe | Fitting):
            laws, factor = findings.operation.conditions.laws, loss_factor(model, link)
            row = replace(
                row,
                straight=link.length if isinstance(link, Pipe) else 0.0,
                fittings=conduit.fittings,
                total_length=total_length(model, link),
                gradient=float(np.nan_to_num(findings.gradient[i])),
                k=factor * total_k(model, link) + bool((laws.exit_forward if sign > 0 else laws.exit_backward)[i]),
                loss_factor=factor,
            )
        rows.append(row)
    return rows
