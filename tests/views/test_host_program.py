"""Drawing leaves the program that calls netpump as it was, from any number of threads."""

import logging
import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib
import pytest
from matplotlib.artist import Artist

import netpump
from netpump.views.figure import figure_svg, new_figure


def global_state():
    return {
        "matplotlib": dict(dict.items(matplotlib.rcParams)),
        "warnings": (list(warnings.filters), warnings.showwarning),
        "logging": (logging.root.level, logging.root.manager.disable, logging.getLogger("matplotlib").level),
        "folder": Path.cwd(),
        "environment": dict(os.environ),
    }


@pytest.fixture
def host_settings():
    with matplotlib.rc_context({"font.size": 17, "axes.facecolor": "black", "svg.fonttype": "path"}):
        yield


def test_threads_leave_the_host_as_it_was_and_write_the_same_report(networks, tmp_path, request):
    network = netpump.load(networks / "roof-tank.yaml")
    netpump.write_report(network, tmp_path / "alone.html")
    request.getfixturevalue("host_settings")
    before = global_state()

    def work(number):
        result = netpump.solve(network)
        netpump.plot_pump(result)
        netpump.draw(result)
        netpump.write_report(network, tmp_path / f"{number}.html")
        return (tmp_path / f"{number}.html").read_bytes()

    with ThreadPoolExecutor(3) as pool:
        pages = set(pool.map(work, range(3)))
    assert global_state() == before
    assert pages == {(tmp_path / "alone.html").read_bytes()}


def test_a_setting_that_the_host_changes_meanwhile_is_kept(host_settings):
    with new_figure():
        matplotlib.rcParams.update({"lines.markersize": 11, "font.size": 21})
    assert (matplotlib.rcParams["lines.markersize"], matplotlib.rcParams["font.size"]) == (11, 21)
    assert matplotlib.rcParams["axes.facecolor"] == "black"


@pytest.mark.parametrize("title", ["P1", "P\U00013000"])
def test_a_warning_of_the_host_is_not_silenced_while_a_figure_is_drawn(title):
    class HostWarning(Artist):
        def draw(self, renderer):
            warnings.warn("of the host", stacklevel=1)

    with new_figure() as figure:
        figure.suptitle(title)
        figure.add_artist(HostWarning())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        before = global_state()
        figure_svg(figure)
        assert global_state() == before
    assert {str(warning.message) for warning in caught} == {"of the host"}
