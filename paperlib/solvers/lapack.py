"""Eigenvalues in double precision from LAPACK's dsyev and dsbev."""

import ctypes
from typing import Any

import numpy as np

SMALL = 64  # up to here, importing SciPy costs far more than NumPy's copy of LAPACK takes


def _call(name: str, *arguments: Any) -> None:
    """Call SciPy's LAPACK directly, since its Python wrappers hold the GIL."""
    from scipy.linalg import cython_lapack

    capsule, pointer = cython_lapack.__pyx_capi__[name], ctypes.c_void_p
    get_name = ctypes.PYFUNCTYPE(pointer, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    get_pointer = ctypes.PYFUNCTYPE(pointer, ctypes.py_object, pointer)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    info = np.zeros(1, np.intc)
    arrays = [np.array([x], np.intc) if isinstance(x, int) else np.asarray(x) for x in arguments]
    routine = ctypes.CFUNCTYPE(None, *[pointer] * (len(arrays) + 1))
    routine(get_pointer(capsule, get_name(capsule)))(*(x.ctypes.data for x in [*arrays, info]))
    if info[0]:
        raise ArithmeticError(f"LAPACK's {name} failed with info {info[0]}; use method='counting'")


def dense(matrix: np.ndarray) -> np.ndarray:
    """Eigenvalues of a contiguous symmetric matrix, which is overwritten."""
    K = len(matrix)
    if K <= SMALL:
        return np.linalg.eigvalsh(matrix)
    values = np.empty(K)
    _call("dsyev", b"N", b"L", K, matrix, K, values, np.empty(66 * K), 66 * K)
    return values


def banded(storage: np.ndarray) -> np.ndarray:
    """Eigenvalues from `matrices.band_storage`, which is overwritten."""
    K, rows = storage.shape
    values = np.empty(K)
    _call("dsbev", b"N", b"L", K, rows - 1, storage, rows, values, np.empty(1), 1, np.empty(3 * K))
    return values
