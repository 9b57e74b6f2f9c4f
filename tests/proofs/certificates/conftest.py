import json

import pytest


@pytest.fixture
def saved(tmp_path):
    """Call this with a result to get its certificate, as read back from the file."""

    def save(result):
        result.save_certificate(tmp_path / "certificate.json")
        return json.loads((tmp_path / "certificate.json").read_text())

    return save
