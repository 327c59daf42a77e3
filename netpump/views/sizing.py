"""A design for the terminal: the proof, then each choice with its reason."""

from collections import Counter

from netpump.design.sizing import Design, choices_in_si
from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.table import Column, Table
from netpump.views.text import labelled, paragraph, spaced

_MOST_ROWS = 80
_PART_TITLE = "Sizes (--all lists each pipe)"


def design_text(design: Design, written: str, everything: bool = False) -> str:
    found, (pipes, valves) = design.result.findings, choices_in_si(design)
    reducing = sum(valve.setting is not None for valve in valves.values())
    counts = {"size": len(pipes), "reducing valve": reducing, "balancing valve": len(valves) - reducing}
    chosen = ", ".join(f"{n:,} {name}{'s' * (n != 1)}" for name, n in counts.items() if n) or "nothing to choose"
    summary = [
        f"Wrote {written}: {chosen}." if written else f"Not written (give -o OUT): {chosen}.",
        verdict(design.result),
        *(phrases[0] for phrases in pumps_in_words(found)),
        index_phrase(found),
    ]
    parts = [
        "\n".join(paragraph(line, rest="  ") for line in summary if line),
        *(table.text() for table in _tables(design, everything)),
        labelled("Note", design.notes),
        labelled("Warning", design.result.warnings),
    ]
    return spaced(parts)


def _tables(design: Design, everything: bool) -> list[Table]:
    display, (_, valves) = design.result.findings.display, choices_in_si(design)
    flow, why = Column("Flow", display.symbol("flow")), Column("Why", is_text=True)
    reducers = [
        [id, v.link, display.number(v.setting, "pressure"), display.number(v.flow, "flow"), v.reason]
        for id, v in valves.items()
        if v.setting is not None
    ]
    balancers = [
        [id, f"{v.kv:g}", display.number(v.flow, "flow"), v.reason] for id, v in valves.items() if v.kv is not None
    ]
    valve, setting = Column("Valve", is_text=True), Column("Setting", display.symbol("pressure"))
    tables = [
        Table("Reducing valves", [valve, Column("In", is_text=True), setting, flow, why], reducers),
        Table("Balancing valves", [valve, Column("Kv", "m³/h"), flow, why], balancers),
    ]
    return [*(table if everything else _cut(table) for table in tables), *_pipe_tables(design, everything)]


def _pipe_tables(design: Design, everything: bool) -> list[Table]:
    """Pipes that are alike in every column share a row. A long list gives way to the totals of each size."""
    findings, alike = design.result.findings, dict[tuple[str, ...], list[str]]()
    display, (pipes, _) = findings.display, choices_in_si(design)
    for id, pipe in pipes.items():
        cells = pipe.size, display.number(pipe.flow, "flow"), display.number(pipe.velocity, "velocity"), pipe.reason
        alike.setdefault((*cells, id if everything else ""), []).append(id)
    if everything or len(alike) <= _MOST_ROWS:
        columns = [Column("Pipe", is_text=True), Column("Size"), Column("Flow", display.symbol("flow"))]
        columns += [Column("Vel.", display.symbol("velocity")), Column("Why", is_text=True)]
        rows = [
            [f"{ids[0]} and {len(ids) - 1} more" if len(ids) > 2 else ", ".join(ids), *cells[:-1]]
            for cells, ids in alike.items()
        ]
        return [Table(_PART_TITLE if any(len(ids) > 2 for ids in alike.values()) else "Sizes", columns, rows)]
    groups: dict[tuple[str, float, str], list[str]] = {}
    for id, pipe in pipes.items():
        material = getattr(findings.model.links[id], "material", "")
        groups.setdefault((material, findings.model.conduits[id].bore, pipe.size), []).append(id)
    columns = [Column("Material", is_text=True), Column("Size"), Column("Pipes")]
    columns += [Column("Length", display.symbol("length")), Column("Governed by", is_text=True)]
    rows = []
    for (material, _, size), ids in sorted(groups.items()):
        length = sum(getattr(findings.model.links[id], "length", 0.0) for id in ids)
        kinds = Counter(pipes[id].governed_by for id in ids).most_common()
        rows.append(
            [material, size, str(len(ids)), display.number(length, "length"), ", ".join(f"{k} {n}" for k, n in kinds)]
        )
    return [Table(_PART_TITLE, columns, rows)]


def _cut(table: Table) -> Table:
    if len(table.rows) <= _MOST_ROWS:
        return table
    more = f"... and {len(table.rows) - _MOST_ROWS // 2} more; --all lists them"
    return Table(table.title, table.columns, table.rows[: _MOST_ROWS // 2], [more])
