from risk_engine import analyse, read_analyses
from tests.needs import DATA

FILES = DATA / "analyses"


def definitions(file):
    return read_analyses((FILES / f"{file}.yaml").read_text(encoding="utf-8"))


def one(method, **inputs):
    return analyse({"it": {"method": method, **inputs}})["it"]


def warned(result, text):
    return any(text in warning for warning in result.warnings)
