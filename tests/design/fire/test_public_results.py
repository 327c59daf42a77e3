"""What the fire studies hand to a program."""

import copy
import pickle
from concurrent.futures import Executor, Future

import pytest

import netpump


@pytest.fixture
def yard(networks):
    return netpump.load(networks / "yard-ring-main.yaml")


def pickled(study):
    return pickle.loads(pickle.dumps(study))


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_a_hydrant_study_can_be_copied_with_its_worst_case(yard, duplicate):
    study = netpump.hydrants(yard, flow="10 L/s", residual="2 bar", together=2)
    twin = duplicate(study)
    assert type(twin) is netpump.HydrantStudy and twin.to_dict() == study.to_dict()
    assert type(twin.hydrants["H-NE"]) is netpump.HydrantResult and type(twin.groups[0]) is netpump.GroupResult
    assert twin.worst_case().pumps["fire-pump"].flow.m_as("L/s") == pytest.approx(20)


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_a_fire_duty_can_be_copied_with_its_cases(yard, duplicate):
    duty = netpump.fire_duty(yard, together=2, duration="1 h")
    twin = duplicate(duty)
    assert type(twin) is netpump.FireDuty and twin.to_dict() == duty.to_dict()
    assert twin.volume.m_as("m**3") == pytest.approx(twin.supply.demand.flow.m_as("m**3/h"))
    for result in (twin.worst_case(), twin.worst_case(at_demand=True), twin.pump_case("fire-pump")):
        assert isinstance(result, netpump.Result)
    assert twin.pump_case("fire-pump").pumps["fire-pump"].head == duty.pumps["fire-pump"].head


class BrokenExecutor(Executor):
    def submit(self, *_):
        future = Future()
        future.set_exception(RuntimeError("the worker has no netpump"))
        return future


@pytest.mark.parametrize("study", [netpump.hydrants, netpump.fire_duty])
def test_a_study_says_when_its_executor_failed(yard, study):
    here, there = study(yard, together=2), study(yard, together=2, executor=BrokenExecutor())
    assert there.ok and there.warnings[:-1] == here.warnings and "the worker has no netpump" in there.warnings[-1]
