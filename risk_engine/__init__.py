"""Numbers in, numbers out: quantitative HAZOP with no Django. The names listed here are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from risk_engine.criteria import Criteria, Level, LikelihoodClass, Severity
from risk_engine.derivation import explain
from risk_engine.library import Hep, Library, Psf, builtin_library
from risk_engine.matrix import MatrixCell, matrix_cells
from risk_engine.result import AnalysisError, AnalysisResult, DerivationStep
from risk_engine.row import Assessment, Mitigation, Row
from risk_engine.totals import Total, total
from risk_engine.trees.limits import TooLargeError
from risk_engine.worksheet import adjust, assess

if TYPE_CHECKING:
    from risk_engine.analyses.evaluation import analyse, cut_sets
    from risk_engine.analyses.files import read_analyses
    from risk_engine.analyses.sweeps import Sweep, SweepAxis, sweep
    from risk_engine.open_psa.reader import read_open_psa
    from risk_engine.open_psa.writer import write_open_psa
    from risk_engine.uncertainty.draws import Spread, sample_analyses
    from risk_engine.uncertainty.levers import Lever
    from risk_engine.uncertainty.simulation import RiskSpread, Uncertainty, simulate

# Imported when they are first used, since a worksheet alone needs neither pydantic nor the methods' tables.
_LATE = {
    "analyses.evaluation": ("analyse", "cut_sets"),
    "analyses.files": ("read_analyses",),
    "analyses.sweeps": ("SweepAxis", "Sweep", "sweep"),
    "open_psa.reader": ("read_open_psa",),
    "open_psa.writer": ("write_open_psa",),
    "uncertainty.draws": ("Spread", "sample_analyses"),
    "uncertainty.levers": ("Lever",),
    "uncertainty.simulation": ("RiskSpread", "Uncertainty", "simulate"),
}

__all__ = [
    "AnalysisError",
    "AnalysisResult",
    "Assessment",
    "Criteria",
    "DerivationStep",
    "Hep",
    "Level",
    "Lever",
    "Library",
    "LikelihoodClass",
    "MatrixCell",
    "Mitigation",
    "Psf",
    "RiskSpread",
    "Row",
    "Severity",
    "Spread",
    "Sweep",
    "SweepAxis",
    "TooLargeError",
    "Total",
    "Uncertainty",
    "adjust",
    "analyse",
    "assess",
    "builtin_library",
    "cut_sets",
    "explain",
    "matrix_cells",
    "read_analyses",
    "read_open_psa",
    "sample_analyses",
    "simulate",
    "sweep",
    "total",
    "write_open_psa",
]


def __getattr__(name: str) -> Any:
    for module, names in _LATE.items():
        if name in names:
            return getattr(import_module(f"risk_engine.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
