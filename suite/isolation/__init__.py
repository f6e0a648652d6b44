"""Run a solver in a process that can be killed.

    harness (pool.py) ── supervisor.py ── worker.py ── one fork for each run (attempt.py)

The supervisor enforces the limits. It is a process of its own, so that neither a busy harness nor a solver that
holds the GIL can delay it, and so that it is there to kill the rest when the harness dies. The worker imports and
compiles one solver once. Orders and replies are lines of JSON on pipes; anything large is a file (mailbox.py).

This file imports nothing, because the supervisor has to start quickly.
"""
