"""Fail if a public name or signature of the release no longer works: `python .ci/check_api.py`."""

import io
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import griffe

RELEASE = "684c3ce"
ROOT = Path(__file__).parents[1]
# The public names are those in the `__all__` of these modules.
PUBLIC = (
    "",
    "course",
    "experiments",
    "experiments.papers",
    "generators",
    "io",
    "plot",
    "problems",
    "search",
    "textbook",
    "widgets",
)
# Changes that griffe reports, and that break no caller.
HARMLESS = {
    "kcolorlab/widgets/__init__.py",  # Its functions are made from the classes, at import.
    "Evidence.__init__(edges): Parameter default was changed",  # A descriptor that gives ().
    "Result.__init__(_events): Parameter was removed",  # Private; it has a public name,
    "Result.__init__(events): Parameter was added as required",  # in the same place.
}


def breaks(old_folder: Path, new_folder: Path) -> list[str]:
    """Compare the packages in two folders."""
    old, new = (
        griffe.load(
            "kcolorlab", search_paths=[folder], try_relative_path=False, resolve_aliases=True
        )
        for folder in (old_folder, new_folder)
    )
    _hide_internal_modules(old)
    changes = filter(_matters, griffe.find_breaking_changes(old, new))
    lines = {re.sub(r"\x1b\[\d+m", "", change.explain()) for change in changes}  # Without colors.
    return sorted(line for line in lines if not any(known in line for known in HARMLESS))


def _hide_internal_modules(package: griffe.Module) -> None:
    """griffe takes any module without an underscore for public."""
    for member in package.members.values():
        if not member.is_alias and member.is_module:
            member.public = member.path.removeprefix("kcolorlab.") in PUBLIC
            _hide_internal_modules(member)


def _matters(change: griffe.Breakage) -> bool:
    if change.kind is griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT:
        return _default(change.old_value) != _default(change.new_value)
    return change.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE


def _default(parameter: griffe.Parameter) -> str:
    """An algorithm's field is `parameter(default, help, ...)`, and its help may be reworded."""
    value = parameter.default
    declared = isinstance(value, griffe.ExprCall) and str(value.function) == "parameter"
    return str(value.arguments[0] if declared else value)


def main() -> int:
    command = ["git", "archive", "--format=zip", RELEASE, "kcolorlab"]
    archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory() as release:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
        found = breaks(Path(release), ROOT)
    print(*found, f"{len(found)} changes break the public interface of {RELEASE}.", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
