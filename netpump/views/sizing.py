"""A design for the terminal: the verdict, then each choice with its reason."""

from collections import Counter, defaultdict

from netpump.analysis.assessment import Assessment
from netpump.design.sizing import DesignRecord
from netpump.model.elements import SizedLink
from netpump.views.phrases import index_phrase, pumps_in_words, verdict
from netpump.views.table import Column, Table
from netpump.views.text import labelled, paragraph, spaced

_MAX_ROWS = 80
_SHORTENED_TITLE = "Sizes (--all lists each pipe)"


def design_text(design: DesignRecord[Assessment, float], written_to: str, everything: bool = False) -> str:
    """`written_to` is empty if no file was written. Without `everything`, long tables are shortened."""
    findings, chosen = design.result.findings, _counts_in_words(design)
    summary = [
        f"Wrote {written_to}: {chosen}." if written_to else f"Not written (give -o OUT): {chosen}.",
        verdict(design.result),
        *(phrases[0] for phrases in pumps_in_words(design.result)),
        index_phrase(findings),
    ]
    tables = [table if everything else _shortened(table) for table in _valve_tables(design)]
    tables.append(_pipe_table(design, everything))
    return spaced(
        [
            "\n".join(paragraph(line, rest="  ") for line in summary if line),
            *(table.text() for table in tables),
            labelled("Note", design.notes),
            labelled("Warning", design.result.warnings),
        ]
    )


def _counts_in_words(design: DesignRecord[Assessment, float]) -> str:
    reducing = sum(valve.setting is not None for valve in design.valves.values())
    counts = {"size": len(design.pipes), "reducing valve": reducing, "balancing valve": len(design.valves) - reducing}
    phrases = [f"1 {name}" if count == 1 else f"{count:,} {name}s" for name, count in counts.items() if count]
    return ", ".join(phrases) or "nothing to choose"


def _valve_tables(design: DesignRecord[Assessment, float]) -> list[Table]:
    display, reducing, balancing = design.result.findings.display, [], []
    for id, valve in design.valves.items():
        flow = display.number(valve.flow, "flow")
        if valve.setting is not None:
            reducing.append([id, valve.link, display.number(valve.setting, "pressure"), flow, valve.reason])
        else:
            balancing.append([id, f"{valve.kv:g}", flow, valve.reason])
    name, setting = Column("Valve", is_text=True), Column("Setting", display.symbol("pressure"))
    flow_and_reason = [Column("Flow", display.symbol("flow")), Column("Why", is_text=True)]
    return [
        Table("Reducing valves", [name, Column("In", is_text=True), setting, *flow_and_reason], reducing),
        Table("Balancing valves", [name, Column("Kv", "m³/h"), *flow_and_reason], balancing),
    ]


def _pipe_table(design: DesignRecord[Assessment, float], everything: bool) -> Table:
    """Without `everything`, pipes that are alike in every column share a row, and a long list gives way to totals."""
    display = design.result.findings.display
    columns = [
        Column("Pipe", is_text=True),
        Column("Size"),
        Column("Flow", display.symbol("flow")),
        Column("Vel.", display.symbol("velocity")),
        Column("Why", is_text=True),
    ]
    cells_of = {
        id: (pipe.size, display.number(pipe.flow, "flow"), display.number(pipe.velocity, "velocity"), pipe.reason)
        for id, pipe in design.pipes.items()
    }
    if everything:
        return Table("Sizes", columns, [[id, *cells] for id, cells in cells_of.items()])
    alike = defaultdict(list)
    for id, cells in cells_of.items():
        alike[cells].append(id)
    if len(alike) > _MAX_ROWS:
        return _totals_by_size(design)
    rows = [
        [f"{ids[0]} and {len(ids) - 1} more" if len(ids) > 2 else ", ".join(ids), *cells]
        for cells, ids in alike.items()
    ]
    hides_names = any(len(ids) > 2 for ids in alike.values())
    return Table(_SHORTENED_TITLE if hides_names else "Sizes", columns, rows)


def _totals_by_size(design: DesignRecord[Assessment, float]) -> Table:
    """A row for each material and size: the number of pipes, their length, and what governs them."""
    model, display = design.result.findings.model, design.result.findings.display
    groups = defaultdict(list)
    for id, pipe in design.pipes.items():
        link = model.links[id]
        assert isinstance(link, SizedLink)
        groups[link.material, model.conduits[id].bore, pipe.size].append(id)
    rows = []
    for (material, _, size), ids in sorted(groups.items()):
        length = sum(model.links[id].straight_length or 0.0 for id in ids)
        governed_by = Counter(design.pipes[id].governed_by for id in ids).most_common()
        reasons = ", ".join(f"{kind} {count}" for kind, count in governed_by)
        rows.append([material, size, str(len(ids)), display.number(length, "length"), reasons])
    columns = [
        Column("Material", is_text=True),
        Column("Size"),
        Column("Pipes"),
        Column("Length", display.symbol("length")),
        Column("Governed by", is_text=True),
    ]
    return Table(_SHORTENED_TITLE, columns, rows)


def _shortened(table: Table) -> Table:
    if len(table.rows) <= _MAX_ROWS:
        return table
    shown = table.rows[: _MAX_ROWS // 2]
    return Table(table.title, table.columns, shown, [f"... and {len(table.rows) - len(shown)} more; --all lists them"])
