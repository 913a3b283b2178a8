import re

import pytest

import risk_engine
from hazop_app.cli import main
from tests import manual
from tests.server import serving

PAGES = ["README.md", *(str(path.relative_to(manual.ROOT)) for path in sorted(manual.ROOT.glob("docs/**/*.md")))]


def test_the_commands_of_the_readme_and_the_api_page_run(tmp_path):
    with serving(tmp_path) as server:
        printed = manual.run_in_shell(manual.blocks("docs/api.md", "sh")[0], server, "script")
        assert re.search(r'"total_risk":7\.19\d+e-08', printed)  # 0.002 / 1.001 × 3.6e-5
        printed = manual.run_in_shell(manual.blocks("README.md", "sh")[1], server, "script")
        assert all(text in printed for text in ("1.08e-8", "3.23e-9", "Runway crossing"))


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", manual.text_of(page)):
            target = (manual.ROOT / page).parent / file if file else manual.ROOT / page
            headings = re.findall(r"(?m)^#+ (.*)", manual.text_of(target)) if anchor and target.exists() else []
            anchors = ["", *(re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings)]
            if not target.exists() or anchor not in anchors:
                broken.append((page, file, anchor))
    assert broken == []


def test_the_public_python_names_are_those_listed():
    lines = re.findall(r"(?m)^\| Python: .*", manual.text_of("docs/api.md"))
    assert sorted(re.findall(r"`(\w+)`", "".join(lines))) == sorted(risk_engine.__all__)


@pytest.mark.parametrize("command", ["serve", "assess", "analyse", "export", "worker", "token"])
def test_the_flags_of_a_command_are_those_listed(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered, page = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)), manual.text_of("docs/api.md")
    listed = re.findall(r"--[a-z-]+", re.search(rf"(?m)^\| `hazop {command}.*?`", page)[0])
    assert set(listed) <= offered <= {"--help", *re.findall(r"--[a-z-]+", page)}
