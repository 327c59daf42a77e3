"""Generated plants, and a referee of their duties that shares no code with netpump."""

import os

# The referee's matrices are tiny. On a busy machine, threads make it ten times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
