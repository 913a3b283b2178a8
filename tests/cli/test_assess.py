import json
import subprocess
import sys

import pytest

from hazop_app.cli import main
from tests.figures import expected, results
from tests.needs import DATA


def assess(capsys, path, *options):
    main(["assess", str(path), *options])
    return capsys.readouterr().out


@pytest.mark.parametrize("file", ["published-rows.csv", "edge-cases.csv"])
def test_it_reproduces_the_expected_results(capsys, file):
    output = json.loads(assess(capsys, DATA / file, "--format", "json"))
    assert results(output["rows"]) == expected(file)
    assert (output["summary"]["rows"], output["problems"]) == (len(expected(file)), [])


@pytest.mark.parametrize("file", ["published-rows.csv", "edge-cases.csv"])
def test_its_csv_reads_back_with_the_same_rows(capsys, tmp_path, file):
    (tmp_path / "out.csv").write_text(assess(capsys, DATA / file, "--format", "csv"), encoding="utf-8", newline="")
    assert json.loads(assess(capsys, tmp_path / "out.csv", "--format", "json")) == json.loads(
        assess(capsys, DATA / file, "--format", "json")
    )


def test_the_table_gives_the_total_with_what_it_leaves_out(capsys):
    assert "unacceptable. It leaves out 4 of 15 rows" in assess(capsys, DATA / "edge-cases.csv")


@pytest.mark.parametrize(
    ("content", "message"), [(None, "No such file"), ("", "empty"), ("alpha,beta\n1,2\n", "No heading")]
)
def test_a_file_that_cannot_be_read_ends_with_status_2(capsys, tmp_path, content, message):
    if content is not None:
        (tmp_path / "in.csv").write_text(content)
    with pytest.raises(SystemExit, match="2"):
        assess(capsys, tmp_path / "in.csv")
    assert message in capsys.readouterr().err


def test_it_needs_no_django():
    script = "import sys; from hazop_app.cli import main; main(sys.argv[1:]); assert 'django' not in sys.modules"
    done = subprocess.run(
        [sys.executable, "-c", script, "assess", DATA / "published-rows.csv"], capture_output=True, text=True
    )
    assert (done.returncode, "1.08e-8" in done.stdout) == (0, True)
