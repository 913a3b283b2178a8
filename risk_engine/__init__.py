"""Numbers in, numbers out: quantitative HAZOP with no Django. The names listed here are the public interface."""

from risk_engine.criteria import Criteria, Level, LikelihoodClass, Severity
from risk_engine.derivation import DerivationStep, explain
from risk_engine.library import Hep, Library, Psf, builtin_library
from risk_engine.matrix import Cell, matrix_cells
from risk_engine.row import Assessment, Mitigation, Row
from risk_engine.totals import Total, total
from risk_engine.worksheet import adjust, assess

__all__ = [
    "Assessment",
    "Cell",
    "Criteria",
    "DerivationStep",
    "Hep",
    "Level",
    "Library",
    "LikelihoodClass",
    "Mitigation",
    "Psf",
    "Row",
    "Severity",
    "Total",
    "adjust",
    "assess",
    "builtin_library",
    "explain",
    "matrix_cells",
    "total",
]
