"""Numbers in, numbers out: quantitative HAZOP with no Django. The names listed here are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from risk_engine.criteria import Criteria, Level, LikelihoodClass, Severity
from risk_engine.derivation import explain
from risk_engine.library import Hep, Library, Psf, builtin_library
from risk_engine.matrix import Cell, matrix_cells
from risk_engine.result import AnalysisError, AnalysisResult, DerivationStep
from risk_engine.row import Assessment, Mitigation, Row
from risk_engine.totals import Total, total
from risk_engine.worksheet import adjust, assess

if TYPE_CHECKING:
    from risk_engine.analyses.evaluation import analyse
    from risk_engine.analyses.files import read_analyses
    from risk_engine.analyses.sweeps import Axis, Sweep, sweep

# Imported when they are first used, since a worksheet alone needs neither pydantic nor the methods' tables.
_LATE = {"analyse": "evaluation", "read_analyses": "files", "Axis": "sweeps", "Sweep": "sweeps", "sweep": "sweeps"}

__all__ = [
    "AnalysisError",
    "AnalysisResult",
    "Assessment",
    "Axis",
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
    "Sweep",
    "Total",
    "adjust",
    "analyse",
    "assess",
    "builtin_library",
    "explain",
    "matrix_cells",
    "read_analyses",
    "sweep",
    "total",
]


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"risk_engine.analyses.{_LATE[name]}"), name)
