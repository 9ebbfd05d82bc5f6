"""Spectra of periodic Jacobi operators, and covers of quasiperiodic ones.

An independent companion to Puelz, Embree and Fillman, arXiv:1408.0370.
"""

from .bands import Bands
from .dimension import (
    box_dimension,
    fibonacci_dimension_bounds,
    hausdorff_dimension,
    multifractal_spectrum,
    thickness,
)
from .intervals import IntervalSet
from .jacobi import PeriodicJacobi
from .reading import read_operator
from .result import PrecisionWarning
from .rotations import (
    almost_mathieu,
    almost_mathieu_bands,
    almost_mathieu_union,
    convergents,
    sturmian,
)
from .solvers.inertia import CertificationError
from .solvers.matrices import breadth_first_order
from .solvers.paper import tridiagonal_fill
from .storage import load
from .substitution import FIBONACCI, PERIOD_DOUBLING, RUDIN_SHAPIRO, THUE_MORSE, Substitution
from .sweeps import SweepError, sweep

__version__ = "0.1.0"
__all__ = [
    "FIBONACCI",
    "PERIOD_DOUBLING",
    "RUDIN_SHAPIRO",
    "THUE_MORSE",
    "Bands",
    "CertificationError",
    "IntervalSet",
    "PeriodicJacobi",
    "PrecisionWarning",
    "Substitution",
    "SweepError",
    "almost_mathieu",
    "almost_mathieu_bands",
    "almost_mathieu_union",
    "box_dimension",
    "breadth_first_order",
    "convergents",
    "fibonacci_dimension_bounds",
    "hausdorff_dimension",
    "load",
    "multifractal_spectrum",
    "read_operator",
    "sturmian",
    "sweep",
    "thickness",
    "tridiagonal_fill",
]
