"""The `size` command."""

from pathlib import Path

import click

from netpump.cli.options import FILE_PATH, Source, emit, emit_json, json_option, takes_network, tell
from netpump.errors import NoSolutionError


@click.command("size")
@takes_network
@click.option("-o", "--output", type=FILE_PATH, metavar="OUT", help="The file to write; without it, nothing is.")
@click.option("--min-size", metavar="SIZE", help="The smallest size to choose; DN15 by default.")
@click.option("--skip-size", "skip_sizes", metavar="SIZE", multiple=True, help="A size never to choose; repeatable.")
@click.option("--all-scenarios", is_flag=True, help="Make the design pass in each of the file's scenarios too.")
@click.option("--all", "everything", is_flag=True, help="List every choice, however many.")
@json_option
def command(
    source: Source,
    output: Path | None,
    min_size: str | None,
    skip_sizes: tuple[str, ...],
    all_scenarios: bool,
    everything: bool,
    as_json: bool,
) -> None:
    """Choose the size of each pipe in FILE that has `size: auto` or no size, and add reducing and balancing valves.

    OUT is FILE with those choices, and with any --scenario, --set and --units, made in it; from YAML to YAML it keeps
    the comments. It is written only once it has been solved and passes. If no design is found, the limits that
    conflict are listed, and the exit status is 3.
    """
    from netpump.design.sizing import design_json, mark_unsized, size_network
    from netpump.formats.dispatch import load_resolved
    from netpump.views.sizing import design_text

    source.refuse_to_overwrite(output)
    network, _ = load_resolved(source.path, source.scenario, source.changes(), mark_unsized)
    try:
        design = size_network(network, min_size=min_size, skip_sizes=skip_sizes, all_scenarios=all_scenarios)
    except NoSolutionError as error:
        raise NoSolutionError(_wrapped(str(error)), error.elements) from None
    if output:
        tell(*design.save(output))
    if as_json:
        emit_json(design_json(design, design.result))
    else:
        emit(design_text(design, str(output or ""), everything))


def _wrapped(message: str) -> str:
    """A message with each line after the first wrapped for the terminal, at its own indent."""
    from netpump.views.text import paragraph

    heading, *details = message.split("\n")
    lines = [heading]
    for detail in details:
        text = detail.lstrip()
        lines.append(paragraph(text, detail.removesuffix(text), "    "))
    return "\n".join(lines)
