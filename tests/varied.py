import pytest

from tests.needs import DATA

AWKWARD = [
    '=HYPERLINK("x")',
    "+1",
    "-2",
    "@SUM(A1)",
    "'=quoted",
    "<r>#x $y *z*</r>",
    "ditto",
    "0012",
    "管制官\n二行目",
    "_x0041_",
]


@pytest.fixture
def varied(owner):
    """The example, the edge cases and awkward text, under a library and criteria that are not the built-in ones."""
    owner.open_example()
    owner.upload((DATA / "edge-cases.csv").read_bytes())
    owner.patch("heps/omission/", {"value": 0.0023})
    owner.patch("psfs/complex-task/", {"value": 2.5})
    owner.patch("severities/major/", {"ratio": 5e-5})
    hep = owner.add("heps/", name="Late call*; local", value=1 / 83)["key"]
    psf = owner.add("psfs/", name="Night; winter", kind="probability", value=0.4)["key"]
    mitigations = [
        owner.add("mitigations/", name=name, failure_probability=value)["id"]
        for name, value in [("=Lights; signs", 0.3), ("Closed", 0)]
    ]
    procedure = owner.add("procedures/", name="ILS approach")["id"]
    steps = [owner.add("steps/", procedure=procedure, name="Readback")["id"] for _ in range(2)]
    owner.add_row(
        hep=hep,
        psfs=[psf, "high-stress"],
        severity="minor",
        mitigations=mitigations[:1],
        step=steps[0],
        residual_risk_general=1e-9,
    )
    owner.add_row(
        probability=1 / 3, severity_ratio=0.25, mitigations=mitigations, step=steps[1], single_point_failure=True
    )
    owner.add_row(severity="catastrophic", likelihood_class="extremely_improbable", single_point_failure=True)
    owner.post(
        "deviations/",
        [
            {"ref": f"-{index}", "deviation": text, "extra": {"=Own": text, "Notes": "x"}}
            for index, text in enumerate(AWKWARD)
        ],
    )
    owner.add("analyses/", name="=Late call", method="hcr", behaviour="rule", available_time=21.6, median_time=3.5)
    owner.add("analyses/", name="Alert", method="layers", frequency=2, layers={"z": {"from": "=Late call"}, "a": 0.1})
    owner.add_row(analysis="Alert", hep="omission", precondition_rate=1e-3, severity="major")
    owner.add_row(analysis="Alert.all_fail", likelihood_class="remote", severity="minor")
    owner.upload("Ref,Deviation,Severity,Probability\nX1,Stray separator,Minor,0,5\nX2,Bad,Critical,0.1\n")
    return owner
