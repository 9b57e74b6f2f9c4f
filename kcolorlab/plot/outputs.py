"""Naming and writing the files of one figure or table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from kcolorlab._checks import one_of
from kcolorlab._files import PathLike, atomic, writable

_FOREIGN = ("eps", "ps", "jpg", "jpeg", "tif", "tiff", "xlsx", "html", "pdf", "svg", "png", "tex")


def stem_and_formats(
    owner: str, path: PathLike, formats: str | Sequence[str] | None, known: Sequence[str]
) -> tuple[Path, list[str]]:
    """A known suffix on the path names the one format. Any other, as in DSJC250.5, is name."""
    stem = Path(path).expanduser()
    if not stem.name or str(path).endswith(("/", "\\")):
        raise IsADirectoryError(f"cannot write {path}: it is a folder; add a name for the files")
    suffix = stem.suffix[1:].lower()
    if suffix in known or suffix in _FOREIGN:
        stem, formats = stem.with_suffix(""), [suffix] if formats is None else formats
    formats = known if formats is None else [formats] if isinstance(formats, str) else formats
    if not formats:
        raise ValueError(f"{owner} needs at least one format of {', '.join(known)}")
    return stem, [one_of(owner, "format", each, known) for each in formats]


def write_all(stem: Path, contents: Mapping[str, bytes | str]) -> list[Path]:
    """Write a file for each suffix, after checking that all can be written."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    paths = [stem.with_name(f"{stem.name}.{suffix}") for suffix in contents]
    for path in paths:
        writable(path)
    for path, content in zip(paths, contents.values(), strict=True):
        with atomic(path) as scratch:
            data = (
                content.encode(errors="backslashreplace") if isinstance(content, str) else content
            )
            scratch.write_bytes(data)
    return paths
