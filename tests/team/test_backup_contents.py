import io
import zipfile

from hazop_app.services import backups


def test_failed_logins_stay_out_of_a_backup(transactional_db):
    file = io.BytesIO()
    backups.write(file)
    names = zipfile.ZipFile(file).namelist()
    assert "hazop_app_user.jsonl" in names and not [name for name in names if name.startswith("axes")]
