"""Pages say what stands in the way, and where to go on."""

import io

from pypdf import PdfReader


def test_the_panel_leads_to_a_mitigation_that_lacks_its_number(owner, project):
    mitigation = owner.add("mitigations/", name="Stop bars")["id"]
    row = owner.add_row(probability=0.001, severity="major", mitigations=[mitigation])
    link = f'/mitigations/{mitigation}/">a failure probability'
    assert link in owner.page(f"rows/{row['id']}/panel/").text
    owner.patch(f"mitigations/{mitigation}/", {"failure_probability": 0.1})
    assert link not in owner.page(f"rows/{row['id']}/panel/").text


def test_an_analysis_that_is_refused_says_so(owner, project):
    answers = [owner.submit("analyses/new/?method=hcr", {"action": action}) for action in ("try", "save")]
    assert ["Nothing was saved." in answer.text for answer in answers] == [False, True]


def test_an_empty_list_does_not_ask_a_viewer_to_add(viewer):
    text = viewer.page("actions/").text
    assert "An editor can add one." in text and "actions/new/" not in text


def test_the_reports_coverage_counts_rows_outside_the_set_of_guide_words(owner, project):
    step = owner.add("steps/", name="Cross", procedure=owner.add("procedures/", name="Crossing")["id"])["id"]
    for _ in range(3):
        owner.add_row(step=step)
    pages = PdfReader(io.BytesIO(owner.export("pdf", sections=["procedures"]))).pages
    assert "Other or none 1.1 Cross 3" in " ".join(" ".join(page.extract_text() for page in pages).split())
