"""The colours of risk in exported files. Pages have the same in frontend/styles/risk.css."""

from risk_engine import Level

FILLS = {"green": "#7CC68D", "light_green": "#D3ECC0", "yellow": "#FBE27A", "pink": "#F9C9CC", "red": "#F0827A"}
LEVEL_COLOURS = {Level.ACCEPTABLE: "green", Level.WITH_MITIGATION: "yellow", Level.UNACCEPTABLE: "red"}
