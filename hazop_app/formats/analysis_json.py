"""An analysis's result as the API and `hazop analyse` give it."""

from typing import Any

from risk_engine import AnalysisResult


def result_json(result: AnalysisResult) -> dict[str, Any]:
    return result.as_json() | {"kind": result.kinds["value"]}
