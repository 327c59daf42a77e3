from pathlib import Path

import click

from netpump.cli.options import FILE_PATH, Source, emit, takes_network, tell


@click.command("convert")
@takes_network
@click.argument("out", type=FILE_PATH)
def command(source: Source, out: Path) -> None:
    """Write the network in FILE to OUT, in the format of OUT's ending.

    The formats are .yaml, .inp (EPANET), .xlsx, .graphml, and a folder of CSV files (a name with no ending).
    Whatever OUT's format cannot hold is listed on standard error.
    """
    from netpump.api.files import save

    source.refuse_to_overwrite(out)
    network, model = source.load()
    tell(*model.warnings, *save(network, out))
    emit(f"Wrote {out}: {len(model.nodes):,} nodes and {len(model.links):,} links.")
