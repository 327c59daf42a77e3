"""Turns a model into arrays, and finds its heads and flows. Each module imports only from those listed before it.

- `laws`, `state`: how a link loses head; what one solve is given (`Conditions`) and what it finds (`State`).
- `openings`, `layout`, `coefficients`: the model's nodes and links, numbered, each link with its law.
- `commands`, `schedule`, `storage`, `switches`: what statuses, patterns, tank levels and controls do to the conditions.
- `system`: all of those together, with the conditions at time 0.
- `steady`: solves one set of conditions. It knows nothing of time.
- `over_time`: turns one solution into the conditions of the next step. It solves nothing, and does not import `steady`.
"""
