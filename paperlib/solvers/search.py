"""From counts to edges: shrink many brackets at once, sharing each count among their edges.

Counts alone move a bracket, so a bad guess costs time and never an edge. A crowded bracket is
halved. One that holds an edge, a band or a gap takes Chandrupatla's step: inverse quadratic
interpolation where three points look fit for it.
"""

from typing import Any

import numpy as np

from .doubledouble import DD, Scalar, high, low, make
from .jit import inline, kernel
from .kernel import evaluate

PATIENCE = 150  # rounds, after which only halving is allowed, so that the search always ends


@inline
def _energy(probe: Any) -> Any:
    return DD(probe.high, probe.low)


@inline
def _ratio(p: Any, q: Any, first: int, count: int, period: int) -> float:
    """|f(p) / f(q)|, for an f with a simple zero at the `count` edges that start at `first`."""
    plus, minus = p.plus - q.plus, p.minus - q.minus
    if count == 2 and first % 2 == 0:  # a band: one root of each polynomial
        return np.exp2((plus + minus) / 2)
    return np.exp2((minus if (2 * period - first) & 2 else plus) / count)


@inline
def _step(a: Any, b: Any, c: Any, period: int) -> float:
    """How far from a towards b to probe next, as a fraction; c lies beyond a."""
    first, count = min(a.below, b.below), abs(a.below - b.below)
    if count > 2:
        return 0.5
    if abs(c.below - b.below) == 2 and min(b.below, c.below) % 2 and count == 1:
        # a has just landed in a gap, where the polynomial is a parabola with both roots close by.
        return min(0.5, 2 * np.sqrt(_ratio(a, b, first, 1, period)))
    fa, fc = _ratio(a, b, first, count, period), _ratio(c, b, first, count, period)  # fb = -1
    beyond = high(_energy(c) - _energy(a)) / high(_energy(a) - _energy(b))
    xi, phi = 1 / (1 + beyond), (fa + 1) / (fc + 1)
    if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
        return fa / (fc + 1) * (fc / (fa + 1) + beyond / (fc - fa))
    return 0.5


@kernel
def search(
    like: Scalar, program: Any, memory: Any, ends: Any, wanted: Any, tolerance: float
) -> Any:
    """Edges wanted[k, 0] <= i < wanted[k, 1], given probes ends[k] on both sides of them.

    Returns a row (high, low) for each edge, in order, and the number of energies tried.
    """
    period = program[3]
    # A bracket is three probes (the newest end, the other end, the end last dropped) and a task.
    total, place = 0, np.empty(len(wanted), np.int64)
    for k in range(len(wanted)):
        place[k] = total - wanted[k, 0]
        total += wanted[k, 1] - wanted[k, 0]
    edges, probes = np.empty((total, 2)), np.empty(total, ends.dtype)
    brackets, tasks = np.empty((total, 3), ends.dtype), np.empty(total, np.int64)
    for k in range(len(wanted)):
        brackets[k, 0], brackets[k, 1], brackets[k, 2] = ends[k, 0], ends[k, 1], ends[k, 0]
        tasks[k] = k
    active, rounds, tried = len(wanted), 0, 0
    while active:
        k = 0
        while k < active:
            a, b, task = brackets[k, 0], brackets[k, 1], tasks[k]
            first, last = min(a.below, b.below), max(a.below, b.below)
            width = high(_energy(b) - _energy(a))
            if abs(width) > tolerance:
                t = _step(a, b, brackets[k, 2], period) if rounds < PATIENCE else 0.5
                least = min(0.5, 0.75 * tolerance / abs(width))
                E = _energy(a) + DD(min(max(t, least), 1 - least) * width, 0.0)
                probes[k].high, probes[k].low = E.high, low(make(like, E.high, E.low))
                k += 1
                continue
            t = 0.5 if last - first > 2 else 1 - 1 / (1 + _ratio(a, b, first, last - first, period))
            E = _energy(a) + DD(t * width, 0.0)
            for i in range(max(first, wanted[task, 0]), min(last, wanted[task, 1])):
                edges[place[task] + i, 0], edges[place[task] + i, 1] = E
            active -= 1
            tasks[k] = tasks[active]
            for end in range(3):
                brackets[k, end] = brackets[active, end]
        evaluate(like, program, memory, probes[:active])
        rounds, tried = rounds + 1, tried + active
        for k in range(active):
            probe, task = probes[k], tasks[k]
            na, nb = brackets[k, 0].below, brackets[k, 1].below
            n = probe.below = min(max(probe.below, min(na, nb)), max(na, nb))
            near = max(min(n, na), wanted[task, 0]) < min(max(n, na), wanted[task, 1])
            far = max(min(n, nb), wanted[task, 0]) < min(max(n, nb), wanted[task, 1])
            if near and far:
                brackets[active, 0], brackets[active, 1] = probe, brackets[k, 0]
                brackets[active, 2], tasks[active] = brackets[k, 1], task
                active += 1
            brackets[k, 2] = brackets[k, 0 if far else 1]
            brackets[k, 1] = brackets[k, 1 if far else 0]
            brackets[k, 0] = probe
    return edges, tried
