from pathlib import Path

import click

from netpump.cli.options import (
    FILE_PATH,
    Source,
    emit_outcome,
    exit_with,
    json_option,
    takes_network,
    tell,
)


@click.command("select")
@click.option(
    "--catalogue", type=FILE_PATH, help="A YAML catalogue, or a folder of CSV curves; by default a generic range."
)
@click.option("--pump", metavar="ID", help="Whose place to fill; by default the first pump with no curve.")
@click.option("--count", "counts", type=int, metavar="N", multiple=True, help="Duty pumps to try; repeatable.")
@click.option(
    "--adjust",
    type=click.Choice(["none", "speed", "trim"]),
    help="Bring each to the duty by an inverter or a trim; by default an inverter only if none fits without.",
)
@click.option("-o", "--output", type=FILE_PATH, metavar="OUT", help="Write the network with the best pump in it.")
@click.option("--take", metavar="NAME", help="The candidate to write, in place of the best.")
@click.option("--all", "everything", is_flag=True, help="List every candidate and every rejection.")
@json_option
@takes_network
def command(
    source: Source,
    catalogue: Path | None,
    pump: str | None,
    counts: tuple[int, ...],
    adjust: str | None,
    output: Path | None,
    take: str | None,
    everything: bool,
    as_json: bool,
) -> None:
    """Try each pump of a catalogue in FILE, alone and in sets, and rank those that pass every check by power.

    Exit status: 0 a pump fits; 1 none does.
    """
    from netpump.api.files import save
    from netpump.design.pumps.selection import select_pump
    from netpump.views.pumps.studies import selection_text

    if take and not output:
        raise click.UsageError("--take needs -o OUT")
    source.refuse_to_overwrite(output)
    if catalogue:
        Source(catalogue).refuse_to_overwrite(output)
    network, model = source.load()
    selection = select_pump(model, catalogue, pump, counts, adjust)
    if output and selection.candidates:
        tell(*save(network.with_changes(selection.changes(take)), output))
        tell(f"Wrote {output}, with {take or selection.candidates[0].name} as {selection.pump}.")
    elif output:
        tell(f"{output} is not written, since there is no pump to put in it.")
    emit_outcome(selection, as_json, lambda: selection_text(selection, model, everything))
    exit_with(selection.ok)
