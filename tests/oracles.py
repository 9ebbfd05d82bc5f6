"""Independent answers, and operators to try them on. Nothing here uses paperlib's solvers."""

from fractions import Fraction

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 80

KINDS = ["random", "repeated", "graded", "zeros", "integers", "nearly constant"]


def number(x):
    x = x if hasattr(x, "_mpf_") else Fraction(x)
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpf(x)


def edges(b, a=1):
    """The eigenvalues of J₊ and J₋ from mpmath's dense solver, at 80 digits."""
    K, values = len(b), []
    a = [a] * K if np.ndim(a) == 0 else a
    for sign in 1, -1:
        J = mp.diag([number(x) for x in b])
        for n in range(K):
            hopping = number(a[n]) * (sign if n == K - 1 else 1)
            J[n, (n + 1) % K] += hopping
            J[(n + 1) % K, n] += hopping
        values += list(mp.eigsy(J, eigvals_only=True))
    return sorted(values)


def distance(found, expected):
    return max(abs(number(x) - number(y)) for x, y in zip(found, expected, strict=True))


def norm(values):
    return max(abs(number(x)) for x in values)


def coefficients(kind, K, rng):
    """(b, a) of one kind."""
    b, a = rng.normal(size=(2, K))
    if kind == "repeated":
        return np.resize(b[:2], K), np.resize(a[:2], K)
    if kind == "graded":
        return b * 10.0 ** rng.integers(-12, 1, K), a * 10.0 ** rng.integers(-12, 1, K)
    if kind == "zeros":
        return b * rng.integers(0, 2, K) + (K == 1), a * (rng.random(K) < 0.7)
    if kind == "integers":
        return rng.integers(-1, 2, K) * 1.0, rng.choice([-2.0, -1.0, 1.0], K)
    if kind == "nearly constant":
        return 1e-13 * b, 1 + 1e-13 * a
    return b, a


def cantor(level, left=Fraction(1, 3), right=Fraction(1, 3)):
    """The intervals of a two-scale Cantor set."""
    pairs = [(Fraction(0), Fraction(1))]
    for _ in range(level):
        pairs = [
            piece for x, y in pairs for piece in ((x, x + left * (y - x)), (y - right * (y - x), y))
        ]
    return pairs


def merged(pairs):
    """The components of a union of intervals, one at a time."""
    result = []
    for x, y in sorted(pairs):
        if result and x <= result[-1][1]:
            result[-1] = (result[-1][0], max(y, result[-1][1]))
        else:
            result.append((x, y))
    return result
