import pytest

from kcolorlab.core import checks


@pytest.mark.parametrize(("limit", "fits"), [("max\n", True), ("100000000\n", False)])
@pytest.mark.parametrize(
    ("groups", "file"),
    [
        ("0::/", "memory.max"),
        ("0::/slurm/job_7/step_0/task_0", "slurm/job_7/memory.max"),
        ("5:cpu:/\n4:memory:/slurm/job_7/step_0\n0::/", "memory/slurm/job_7/memory.limit_in_bytes"),
        ("4:memory:/docker/unseen", "memory/memory.limit_in_bytes"),
    ],
)
def test_the_memory_limit_of_any_outer_group_counts(
    tmp_path, monkeypatch, groups, file, limit, fits
):
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text(limit)
    (tmp_path / "own").write_text(groups)
    monkeypatch.setattr(checks, "_CGROUPS", tmp_path)
    monkeypatch.setattr(checks, "_OWN_CGROUPS", tmp_path / "own")
    if fits:
        checks.require_memory(2e8, "this")
    else:
        with pytest.raises(MemoryError, match=r"this needs about 0\.2 GB"):
            checks.require_memory(2e8, "this")


@pytest.mark.parametrize("check", [checks.whole, checks.real])
def test_a_number_past_the_floats_is_refused_by_name(check):
    with pytest.raises(ValueError, match="n is too large"):
        check("n", 10**400)
