"""The calculation as spreadsheet formulas. {name} is a cell of the same row; other names are defined in the workbook.

They keep to functions that every Excel since 2007 and LibreOffice have, and need no array entry. An input that cannot
be used gives "?" or -1 in a working column, and its row is then unassessed, as in the engine.
"""

from hazop_app.formats.named_rows import INVALID_MARK
from hazop_app.formats.workbook import lists
from risk_engine import Level
from risk_engine.row import NUMBER_RANGES

ACCEPTABLE, WITH_MITIGATION, UNACCEPTABLE = (f'"{level.label}"' for level in Level)
UNASSESSED = '"Unassessed"'
_MITIGATIONS_FOUND = lists.found("mitigations_match", "{working.mitigations}")


def edge(bound: str, side: str) -> str:
    """Where rounding to 12 significant digits starts (-) or stops (+) giving the bound."""
    scale = f"{bound}*(1{side}1E-13)"
    return f"IF({bound}>0,{bound}{side}5*10^(INT(LOG10({scale}))-12),0)"


def judged(risk: str) -> str:
    return f"IF({risk}>=unacceptable_from,{UNACCEPTABLE},IF({risk}>acceptable_to,{WITH_MITIGATION},{ACCEPTABLE}))"


def _within(cell: str, lowest: str, highest: str) -> str:
    return f"IF(ISNUMBER({cell}),AND({cell}{lowest},{cell}<={highest}),FALSE)"


def _usable(*names: str) -> str:
    checks = []
    for name in names:
        cell, allowed = f"{{{name}}}", NUMBER_RANGES[name]
        within = _within(cell, ">=0" if allowed.zero_allowed else ">0", f"{allowed.highest:G}")
        checks.append(f'OR({cell}="",{within})')
    return ",".join(checks)


def _place(field: str) -> str:
    """The entry's place in its table: 0 for a blank cell, and -1 for a name that is not there."""
    cell = f"{{{field}}}"
    by_key = f"+({field}_key=TRIM({cell}))" * (field != "analysis")
    found = f"(({field}_name=TRIM({cell})){by_key}>0)"
    return f'IF(TRIM({cell})="",0,SUMPRODUCT(MAX({found}*ROW({field}_name)))-1)'


def _psf_product() -> str:
    by_name, by_key = (lists.found(name, "{working.psfs}") for name in ("psfs_match", "psfs_key_match"))
    items = f"SUMPRODUCT({by_name}*psfs_items+({by_key}>{by_name})*(1+(psfs_items>=1E6)*1E6))"
    product = f"EXP(SUMPRODUCT(({by_name}+{by_key}>0)*psfs_logarithm))"
    return f'IF({{working.psfs}}="",1,IF({items}={lists.count("{working.psfs_lines}")},{product},"?"))'


def _mitigation_product(logarithms: str) -> str:
    """One that is not listed earns nothing, like a new one in the program, and the others keep their credit."""
    product = f"EXP(SUMPRODUCT({_MITIGATIONS_FOUND}*{logarithms}))"
    is_unusable = f'OR({{working.listed}}>=1E6,LEFT({{mitigations}},{len(INVALID_MARK)})="{INVALID_MARK}")'
    return f'IF({{working.mitigations}}="",1,IF({is_unusable},"?",{product}))'


def _class_of(likelihood: str) -> str:
    return f"1+SUMPRODUCT(--({likelihood}<likelihood_class_from))"


def _level(risk: str, likelihood_class: str, is_published: bool) -> str:
    if is_published:
        table = "IF({working.single_point}=1,levels_single_point,levels)"
        known = f'AND({likelihood_class}>0,{{working.severity}}>0,{{working.ratio}}<>"")'
        return f"IF({known},INDEX({table},{{working.severity}},{likelihood_class}),{UNASSESSED})"
    highest = f"INDEX(likelihood_class_to,{likelihood_class})*{{working.ratio}}"
    passes = f"OR({highest}>unacceptable_to,AND({likelihood_class}=1,{highest}>=unacceptable_from))"
    by_class = f"IF({passes},{UNACCEPTABLE},IF({highest}>acceptable_to,{WITH_MITIGATION},{ACCEPTABLE}))"
    return f'IF({risk}<>"",{judged(risk)},IF(AND({likelihood_class}>0,{{working.ratio}}<>""),{by_class},{UNASSESSED}))'


def _residual(typed: str, factor: str) -> str:
    return (
        f'IF(AND({{result.risk}}<>"",{{working.credit}}),IF({{{typed}}}="",{{result.risk}}*{factor},'
        f"{{{typed}}}),{{result.risk}})"
    )


WORKING_LABELS = {
    "working.hep": "HEP's place",
    "working.analysis": "analysis's place",
    "working.severity": "severity's place",
    "working.chosen_class": "chosen class's place",
    "working.single_point": "single point",
    "working.psfs_lines": "PSFs' lines",
    "working.psfs": "PSFs",
    "working.nominal": "N",
    "working.multipliers": "product of the PSFs",
    "working.composite": "C",
    "working.floor": "least probability",
    "working.usable": "likelihood's inputs are usable",
    "working.class": "class's place",
    "working.ratio": "severity ratio",
    "working.mitigations_lines": "mitigations' lines",
    "working.mitigations": "mitigations",
    "working.listed": "mitigations that are listed",
    "working.unmatched": "a mitigation is not matched",
    "working.factor": "factor of all mitigations",
    "working.general_factor": "factor of the general ones",
    "working.credit": "residuals' inputs are usable",
    "working.residual_class": "residual class's place",
}


def row_formulas(is_published: bool) -> dict[str, str]:
    """By column. `is_published` says that rows are judged by the ICAO or the FAA matrix."""
    scaled = "{working.nominal}*{working.composite}"
    flag = 'LOWER(TRIM({single_point_failure}&""))'
    mitigations = lists.lines_of("{mitigations}", ignores_hyphens=True)
    floors = "(ISNUMBER(FIND(psfs_match,{working.psfs}))+ISNUMBER(FIND(psfs_key_match,{working.psfs}))>0)*psfs_floor"
    return {
        "working.hep": _place("hep"),
        "working.analysis": _place("analysis"),
        "working.severity": _place("severity"),
        "working.chosen_class": _place("likelihood_class"),
        "working.single_point": f'IF(OR({flag}="yes",{flag}="y",{flag}="true",{flag}="1",{flag}="x"),1,'
        f'IF(OR({flag}="",{flag}="no",{flag}="n",{flag}="false",{flag}="0"),0,-1))',
        "working.psfs_lines": f'IF(TRIM({{psfs}})="","",{lists.lines_of("{psfs}")})',
        "working.psfs": lists.searched("psfs"),
        "working.nominal": f"IF(AND({{working.hep}}>=0,{_usable('probability')}),"
        'IF({probability}<>"",{probability},'
        'IF({working.hep}>0,INDEX(hep_usable,{working.hep}),"")),"?")',
        "working.multipliers": _psf_product(),
        "working.composite": f"IF(AND(ISNUMBER({{working.multipliers}}),{_usable('psf_value')}),"
        'IF({psf_value}="",{working.multipliers},{psf_value}),"?")',
        "working.floor": f'IF({{working.psfs}}="",0,SUMPRODUCT(MAX({floors})))',
        "working.usable": 'AND({working.nominal}<>"?",{working.composite}<>"?",{working.chosen_class}>=0,'
        "{working.analysis}>=0,"
        f"{_usable('precondition_rate')})",
        "result.probability": 'IF(OR({working.nominal}="?",{working.composite}="?",{working.analysis}<0),"",'
        'IF({working.analysis}>0,INDEX(analysis_usable,{working.analysis}),IF({working.nominal}="","",'
        f"MAX({scaled}/({scaled}+(1-{{working.nominal}})),{{working.floor}}))))",
        "result.likelihood": 'IF(AND({working.usable},{result.probability}<>""),'
        '{result.probability}*IF({precondition_rate}="",1,{precondition_rate}),"")',
        "working.class": (
            f'IF({{result.likelihood}}<>"",{_class_of("{result.likelihood}")},'
            "IF(AND({working.usable},{working.analysis}=0),{working.chosen_class},0))"
        ),
        "result.likelihood_class": 'IF({working.class}>0,INDEX(likelihood_class_name,{working.class}),"")',
        "working.ratio": f"IF(AND({{working.severity}}>=0,{{working.single_point}}>=0,{_usable('severity_ratio')}),"
        'IF({severity_ratio}<>"",{severity_ratio},'
        'IF({working.severity}>0,INDEX(severity_usable,{working.severity}),"")),"")',
        "result.risk": 'IF(AND({result.likelihood}<>"",{working.ratio}<>""),{result.likelihood}*{working.ratio},"")',
        "result.level": _level("{result.risk}", "{working.class}", is_published),
        "working.mitigations_lines": f'IF(TRIM({{mitigations}})="","",{mitigations})',
        "working.mitigations": lists.searched("mitigations"),
        "working.listed": f'IF({{working.mitigations}}="",0,SUMPRODUCT({_MITIGATIONS_FOUND}*mitigations_items))',
        "working.unmatched": f"{{working.listed}}<>{lists.count('{working.mitigations_lines}')}",
        "working.factor": _mitigation_product("mitigations_logarithm"),
        "working.general_factor": _mitigation_product("mitigations_general_logarithm"),
        "working.credit": f"AND(ISNUMBER({{working.factor}}),{_usable('residual_risk', 'residual_risk_general')})",
        "result.residual_risk_general": _residual("residual_risk_general", "{working.general_factor}"),
        "result.residual_risk": _residual("residual_risk", "{working.factor}"),
        "working.residual_class": 'IF({result.residual_risk}="",{working.class},'
        f"{_class_of('{result.residual_risk}/{working.ratio}')})",
        "result.residual_level": _level("{result.residual_risk}", "{working.residual_class}", is_published),
    }


_IS_MULTIPLIER = f'AND({{kind}}<>"probability",{_within("{value}", ">0", "1E+15")})'
_IS_FLOOR = f'AND({{kind}}="probability",{_within("{value}", ">=0", "1")})'
_FAILS = _within("{failure_probability}", ">=0", "1")
# The working columns of the library sheets. An entry that cannot be used counts as too many items to match any list.
TABLE_FORMULAS = {
    "hep": {"usable": f'IF({_within("{value}", ">=0", "1")},{{value}},"?")'},
    "analysis": {"usable": f'IF({_within("{value}", ">=0", "1E+100")},{{value}},"")'},
    "psfs": {
        "match": f'IF({{name}}="",CHAR(9),{lists.lines_of("{name}")})',
        "key_match": f'IF({{key}}="",CHAR(9),{lists.lines_of("{key}")})',
        "overlaps": lists.overlaps("psfs_match", "psfs_key_match"),
        "items": f"IF(OR({_IS_MULTIPLIER},{_IS_FLOOR}),{lists.count('{match}')},1E6)",
        "logarithm": f"IF({_IS_MULTIPLIER},LN({{value}}),0)",
        "floor": f"IF({_IS_FLOOR},{{value}},0)",
    },
    "mitigations": {
        "match": f'IF({{name}}="",CHAR(9),{lists.lines_of("{name}", ignores_hyphens=True)})',
        "overlaps": lists.overlaps("mitigations_match"),
        "items": f'IF(OR({{failure_probability}}="",{_FAILS}),{lists.count("{match}")},1E6)',
        "logarithm": (
            f'IF(AND({_FAILS},{{status}}<>"rejected"),IF({{failure_probability}}>0,LN({{failure_probability}}),-1E4),0)'
        ),
        "general_logarithm": 'IF({scope}="general",{logarithm},0)',
    },
    "severity": {"usable": f'IF({_within("{ratio}", ">0", "1E+15")},{{ratio}},"")'},
    "likelihood_class": {"from": edge("{lower_bound}", "-"), "to": "{above}"},
}
