import pytest

LISTS = "deviations procedures steps mitigations heps psfs severities likelihood-classes guide-words columns changes"
LISTS += " members actions meetings comments revisions revisions/1/deviations analyses arguments not-credible"


def answers(site):
    """All that the API says of the first project."""
    listed = {name: site.call(f"projects/1/{name}/")["results"] for name in LISTS.split()}
    for action in listed["actions"]:
        del action["overdue"]  # it depends on the day
    return listed | {"project": site.call("projects/1/"), "summary": site.call("projects/1/summary/")}


def assert_holds(present, stored, place=""):
    """A later release may add fields, but must keep each that there was."""
    if isinstance(stored, dict):
        for name, value in [item for item in stored.items() if item[0] not in ("formula", "working")]:  # wording
            assert_holds(present[name], value, f"{place}/{name}")
    elif isinstance(stored, list):
        for index, pair in enumerate(zip(present, stored, strict=True)):
            assert_holds(*pair, f"{place}/{index}")
    else:
        assert present == (pytest.approx(stored, rel=1e-12, abs=0) if isinstance(stored, float) else stored), place
