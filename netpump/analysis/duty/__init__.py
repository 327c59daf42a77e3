"""What each pump must give, by one definition: the state of least hydraulic power that meets every need.

`brief` says what must be met, and `find` finds it. One pump needs only its `least_head`. Several need the `search`,
which states the `requirements` as a linear `programme` and settles any `ties`. docs/duty.md has the definition.
"""
