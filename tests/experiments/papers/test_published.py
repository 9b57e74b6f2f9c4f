"""Each published value stands in its paper's text."""

import csv
import re

import pytest

from kcolorlab.core.files import shipped

FILES = sorted((shipped("data") / "published").glob("*.csv"))
TEXTS = {
    "culberson": "culberson-luo-*",
    "lewandowski": "lewandowski-*",
    "kirovski": "kirovski-*",
    "chiarandini": "chiarandini-*",
}
# The lines that a row may be spread over, where that is more than one.
SPANS = {"culberson-appendix": 3, "lewandowski-table-7": 2, "culberson-section-11": 3}
# The machine-read copies break or repeat digits in these places. 25 runs allow no rate of 10%.
REPAIRS = {
    r"(?<=\d,)\t(?=\d)|(?<=\d)\t(?=,\d)": "",
    r"\t10\t0?0 |\t10\t(?=60,)": "\t100\t",
    r"\t90\t6 ": "\t96\t",
}
# Rows of the DIMACS appendix that the copy has twice, each time in part.
OVERPRINTED = {"C4000.5", "r125.1", "r125.1c", "r125.5"}
# Prose, and tables whose printed rows hold several of ours or have another order.
OUT_OF_ORDER = ("section", "figure", "culberson-table-5", "culberson-table-14", "kirovski-table-1")
# Columns that are headings in the paper, or counts that its prose spells out or implies.
LABELS = {"r", "largest", "setting", "branching", "perturbation", "case", "family", "graph"}


def numbers(text):
    text = re.sub(r"(?<=\d)(\\!|,\\!|\s?,)(?=\d{3}\b)", "", text).replace("\t3,0", "\t3.0")
    text = re.sub(r"\b\d+(:\d\d)+", lambda time: str(seconds(time[0])), text)
    for unit, factor in {" h\t": 3600, r" \min": 60, " million": 10**6}.items():
        pattern = rf"([\d.]+){re.escape(unit)}"
        text = re.sub(pattern, lambda found, by=factor: f"{round(float(found[1]) * by)} ", text)
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]


def seconds(time):
    return sum(int(part) * 60**place for place, part in enumerate(reversed(time.split(":"))))


def in_order(values, printed):
    rest = iter(printed)
    return all(value in rest for value in values)


def lines_of(shared, path):
    text = next((shared / "papers").glob(TEXTS[path.stem.split("-")[0]]))
    text = text.read_text(encoding="utf-8")
    for broken, repaired in REPAIRS.items():
        text = re.sub(broken, repaired, text)
    return text.splitlines()


def values_of(path, row):
    skipped = set(LABELS)
    if path.stem == "kirovski-table-1":
        skipped |= {"p", "n"}
    if path.stem == "lewandowski-table-7":
        skipped |= {"colors"}
    if "section" in path.stem:
        skipped |= {"k", "runs", "solved"}
    return numbers(" ; ".join(cell for name, cell in row.items() if name not in skipped))


@pytest.mark.parametrize(
    "path", [path for path in FILES if "classification" not in path.stem], ids=lambda p: p.stem
)
def test_rows_stand_in_the_text(shared, path):
    lines, span = lines_of(shared, path), SPANS.get(path.stem, 1)
    printed = [numbers(" ".join(lines[i : i + span])) for i in range(len(lines))]
    loose = any(path.stem == name or f"-{name}-" in path.stem for name in OUT_OF_ORDER)
    prose, start = "section" in path.stem, 0
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        values = values_of(path, row)
        for at in range(0 if loose else start, len(lines)):
            scrambled = prose or (span > 2 and row["graph"] in OVERPRINTED)
            if set(values) <= set(printed[at]) if scrambled else in_order(values, printed[at]):
                start = at + 1
                break
        else:
            pytest.fail(f"{row} is not in the text after line {start}")


def test_classification_has_the_printed_groups(shared):
    path = shipped("data") / "published" / "chiarandini-classification.csv"
    lines = lines_of(shared, path)
    top = next(at for at, line in enumerate(lines) if line.startswith("solved by DSATUR"))
    groups, printed = lines[top].split("\t"), {}
    for line in lines[top + 1 : lines.index("", top)]:
        printed |= dict(zip(line.split("\t"), groups, strict=False))
    with path.open(encoding="utf-8", newline="") as file:
        ours = {
            re.sub(r"(wap\d+)a", r"\1", row["graph"]).replace("_", "-"): row["group"]
            for row in csv.DictReader(file)
        }
    assert ours == {name: group for name, group in printed.items() if name.strip("-_")}
