"""The registry of methods. A new one is a file here, and a line below."""

from risk_engine.analyses.method import Method
from risk_engine.methods.cream import Cream
from risk_engine.methods.event_tree import EventTree
from risk_engine.methods.expert_psf import ExpertPsf
from risk_engine.methods.fault_tree import FaultTree
from risk_engine.methods.hcr import Hcr
from risk_engine.methods.heart import Heart
from risk_engine.methods.layers import Layers
from risk_engine.methods.reich import Reich
from risk_engine.methods.spar_h import SparH
from risk_engine.methods.therp import Therp

_LISTED: list[type[Method]] = [Hcr, Cream, Therp, SparH, Heart, ExpertPsf, Reich, Layers, FaultTree, EventTree]
METHODS = {method.KEY: method for method in _LISTED}
