"""The cases that a verdict covers: `peak`, `rest`, `circulation` and `alone:ID`.

Each is a `Case`: a solved state, and the checks that it decides. One `Checklist` judges them all, and each check is
reported in the case where it is worst. To add one, subclass `Case` and yield it from `covered.cases_after`.
"""
