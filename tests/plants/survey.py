"""Judge netpump's duties on many generated plants: python -m tests.plants.survey 2000"""

import argparse
import sys
from collections import Counter

import netpump
from tests.plants.handoffs import HANDOFFS
from tests.plants.properties import CHECKS, Trial, by_netpump, by_referee
from tests.plants.referee import NoDuty


def faults(trial, check):
    try:
        return trial.faults(check)
    except Exception as error:  # one crash must not end a long survey
        return [f"crashed: {error!r}"]


def show(trial):
    print(f"# seed {trial.plant.seed}: {trial.plant.family}; side by side: {trial.plant.beside}")
    print(trial.plant.yaml())
    for who, answer in (("referee", lambda: trial.referee.duty), ("netpump", lambda: trial.duty)):
        try:
            duty = answer()
        except (netpump.NetpumpError, NoDuty) as error:
            print(f"# {who}: {error!r}")
            continue
        notes = f"; unique: {duty.unique}; tied: {duty.tied}; excess: {duty.excess:.4f} L/s" * (who == "referee")
        print(f"# {who}: ΣQ·H = {duty.power:.3f} L/s·m{notes}")
        for name, (flow, head) in duty.pumps.items():
            print(f"#   {name}: {flow:.4f} L/s at {head:.3f} m")
    for check in CHECKS:
        for line in faults(trial, check):
            print(f"# {check.__name__}: {line}")


def survey(seeds, checks, solver):
    """Print each failure and a tally. Gives the number of plants that fail."""
    by_check, by_family, plants = Counter(), Counter(), Counter()
    for seed in seeds:
        trial = Trial(seed, solver)
        failed = {check.__name__: lines for check in checks if (lines := faults(trial, check))}
        for name, lines in failed.items():
            print(f"{seed} {trial.plant.family} {name}: {'; '.join(lines)}", flush=True)
        by_check.update(list(failed))
        by_family[trial.plant.family] += bool(failed)
        plants[trial.plant.family] += 1
    print(f"\n{by_family.total()} of {plants.total()} plants fail")
    for check in checks:
        print(f"{by_check[check.__name__]:6} {check.__name__}")
    print(", ".join(f"{family} {by_family[family]}/{count}" for family, count in plants.items()))
    return by_family.total()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=100)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--show", type=int, metavar="SEED", help="print this plant, with both answers")
    parser.add_argument("--only-referee-check", action="store_true", help="compare with the referee, and no more")
    parser.add_argument("--judge-referee", action="store_true", help="put the referee on trial in netpump's place")
    parser.add_argument("--handoffs", action="store_true", help="see what the other commands make of each duty")
    options = parser.parse_args()
    solver = by_referee if options.judge_referee else by_netpump
    if options.show is not None:
        return show(Trial(options.show, solver))
    checks = HANDOFFS if options.handoffs else CHECKS[:1] if options.only_referee_check else CHECKS
    return int(survey(range(options.first, options.first + options.count), checks, solver) > 0)


if __name__ == "__main__":
    sys.exit(main())
