import itertools

import pytest

import netpump
from netpump.design.fire.design_areas import DesignAreas
from netpump.model.resolve import resolve

LINES, PER_LINE = 5, 6


def layout(shape, drops=False, floors=1):
    """Sprinkler `F.L.I` is the I-th of line L on floor F. They stand 3 m apart, on lines 4 m apart."""
    net = netpump.Network(method={"friction": "hazen-williams-nfpa"})
    net.add_main("town", pressure="6 bar")
    numbers = itertools.count()

    def pipe(start, end, length, size):
        net.add_pipe(f"p{next(numbers)}", start, end, length=f"{length} m", size=size)

    for floor, line in itertools.product(range(floors), range(LINES)):
        level = {"elevation": f"{4 * floor} m"}
        for main in "WE"[: 1 + (shape == "grid")]:
            net.add_junction(f"{main}{floor}.{line}", **level)
            if line or main == "W":
                pipe(f"{main}{floor}.{line - 1}" if line else "town", f"{main}{floor}.{line}", 4, "DN65")
        run = []
        for i in range(PER_LINE):
            id = f"{floor}.{line}.{i}"
            net.add_outlet(id, fixture="sprinkler", k_factor="80 L/min/bar^0.5", **level)
            run.append(f"over {id}" if drops else id)
            if drops:
                net.add_junction(run[-1], **level)
                pipe(run[-1], id, 0.5, "DN25")
        run.insert(PER_LINE // 2 if shape == "centre" else 0, f"W{floor}.{line}")
        for ends in itertools.pairwise(run + [f"E{floor}.{line}"] * (shape == "grid")):
            pipe(*ends, 1.5 if any(end[0] in "WE" for end in ends) else 3, "DN32")
    return net


def rectangles(floors=1):
    """Two lines of four, with two more at either end of either next line."""
    for floor, line, first in itertools.product(range(floors), range(LINES - 1), range(PER_LINE - 3)):
        whole = {f"{floor}.{row}.{i}" for row in (line, line + 1) for i in range(first, first + 4)}
        for row, start in itertools.product({line - 1, line + 2} & set(range(LINES)), (first, first + 2)):
            yield frozenset(whole | {f"{floor}.{row}.{start}", f"{floor}.{row}.{start + 1}"})


def areas_of(net, area=100):
    model = resolve(net)
    return DesignAreas(model, list(model.draws), area, 10)


@pytest.mark.parametrize("drops", [False, True])
@pytest.mark.parametrize("shape", ["end", "centre", "grid"])
def test_every_rectangle_is_found_from_the_pipes_alone(shape, drops):
    areas = areas_of(layout(shape, drops))
    assert (areas.count, areas.per_row) == (10, 4)
    assert set(rectangles()) <= set(map(frozenset, areas.groups))
    assert {len(group) for group in areas.groups} == {10}


def test_an_area_stays_on_one_floor():
    groups = set(map(frozenset, areas_of(layout("end", floors=2)).groups))
    assert set(rectangles(floors=2)) <= groups
    assert all(len({id[0] for id in group}) == 1 for group in groups)


def test_a_floor_smaller_than_the_area_flows_whole():
    assert [len(group) for group in areas_of(layout("grid"), area=1000).groups] == [LINES * PER_LINE]


def test_on_a_grid_the_worst_area_is_that_of_solving_each_rectangle():
    net = layout("grid")
    ids = [id for id in net.graph if id[0] == "0"]

    def margin(group):
        return netpump.solve(
            net.with_changes({f"{id}.status": "closed" for id in ids if id not in group})
        ).index_run.margin

    duty = netpump.fire_duty(net, area="100 m2", coverage="10 m2")
    assert frozenset(duty.outlets) == min(rectangles(), key=margin)
