"""Retake the widgets' pictures: python tests/widgets/take_pictures.py [NAME ...]"""

import io
import re
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect
from real_lab import ROOT, jupyter_lab

PLANTED = "kc.generators.equipartite(1000, 0.5, {}, seed=1)"
SCALE = 1.5


def press(view, name, times=1):
    for _ in range(times):
        view.get_by_role("button", name=name, exact=True).click()


def status(view, pattern):
    expect(view.locator(".kc-status").first).to_have_text(re.compile(pattern))


def mix(lab):
    view = lab.show(f"w = kc.widgets.mix({PLANTED.format(40)}, seed=1, speed='full')\nw")
    press(view, "Run")
    status(view, "Reached")
    lab.run_cell(2, "w.reset(); w.set_mix({'reverse': 50}); w.step(8000)")
    lab.run_cell(2, "w.reset(); w.set_mix({'largest': 50}); w.step(2000)")
    view.get_by_label("speed").select_option("2")
    lab.run_cell(2, "w.set_mix({'largest': 50, 'reverse': 50, 'random': 30})")
    lab.run_cell(2, "while w.result.k > 70: w.step()")
    press(view, "Run")
    status(view, "Running")
    return view


def one_pass(lab):
    lab.open("03-iterated-greedy.ipynb")
    view = lab.run_to("mix")
    press(view, "Step")
    view.get_by_label("moment of the pass").fill("690")
    return view


def stepper(lab, lesson, steps, graph=""):
    lab.open(f"{lesson}.ipynb")
    view = lab.run_to("stepper", graph)
    press(view, "Next", steps)
    expect(view.locator(".kc-count")).to_contain_text(f"step {steps} of")
    return view


def mix_map(lab):
    view = lab.show(f"kc.widgets.mix_map({PLANTED.format(40)}, seed=1)")
    beside = lab.page.locator(".kc-mix:visible")
    press(view, "Run")
    status(view, "315 of 315")
    beside.get_by_label("speed").select_option("full")
    for point, label in (("0:0:65", "random 65"), ("50:50:30", "largest 50")):
        press(view, point)
        expect(beside.get_by_label(label.split()[0])).to_have_value(label.split()[1])
        press(beside, "Run")
        status(beside, "Reached")
    return lab.page.locator(".widget-box:visible")


def amplification(lab):
    view = lab.show(f"w = kc.widgets.amplification({PLANTED.format(40)}, seed=1)\nw")
    lab.run_cell(2, "w.step(1000)")
    view.get_by_label("look back").fill("33")
    expect(view.locator(".kc-caption")).not_to_contain_text("100%")
    return view


def race(lab, lesson, entrant):
    lab.open(f"{lesson}.ipynb")
    view = lab.run_to("race")
    press(view.get_by_role("group", name=entrant, exact=True), "Settings")
    press(view, "Run")
    status(view, "Finished")
    return view


def ridge(lab):
    view = lab.show("w = kc.widgets.ridge(seed=1)\nw")
    for p, k in ((0.5, 12), (0.5, 45), (0.5, 29), (0.5, 22)):
        lab.run_cell(2, f"w.choose(p={p}, k={k}); w.run(); w.wait()")
    status(view, "Reached")
    return view


def color_it(lab):
    lab.open("01-tour.ipynb")
    view = lab.run_to("color_it")
    for color, vertices in enumerate(("ACF", "BD", "EG")):
        press(view, f"color {color}")
        for vertex in vertices:
            press(view, f"vertex {vertex}")
    expect(view.get_by_role("button", name="vertex G")).to_have_attribute("data-color", "2")
    return view


SCENES = {
    "mix": mix,
    "pass": one_pass,
    "mix-map": mix_map,
    "amplification": amplification,
    "ridge": ridge,
    "color-it": color_it,
    "stepper-greedy": lambda lab: stepper(lab, "02-greedy", 7),
    "stepper-iterated-greedy": lambda lab: stepper(lab, "03-iterated-greedy", 4),
    "stepper-backtracking": lambda lab: stepper(lab, "04-dsatur", 10),
    "stepper-independent-set": lambda lab: stepper(lab, "05-independent-sets", 2),
    "stepper-tabucol": lambda lab: stepper(lab, "06-conflicts", 4),
    "stepper-impasse": lambda lab: stepper(lab, "07-impasse", 3),
    "stepper-brooks": lambda lab: stepper(lab, "15-degrees", 15),
    "stepper-five-color": lambda lab: stepper(lab, "15-degrees", 15, "planar"),
    "stepper-lex-bfs": lambda lab: stepper(lab, "16-easy-classes", 5),
    "stepper-misra-gries": lambda lab: stepper(lab, "17-edges", 13),
    "stepper-deletion-contraction": lambda lab: stepper(lab, "18-counting", 6),
    "stepper-gadgets": lambda lab: stepper(lab, "19-hardness", 8),
    "race-local-searches": lambda lab: race(lab, "06-conflicts", "TabuCol"),
    "race-blame": lambda lab: race(lab, "10-your-algorithm", "Blame"),
}


def save(picture, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1000:.0f} kB")


def main(names):
    with tempfile.TemporaryDirectory() as folder, jupyter_lab(Path(folder), scale=SCALE) as lab:
        lab.open("pictures.ipynb", ["import kcolorlab as kc", "", ""])
        lab.run_cell(0)
        for name in names or SCENES:
            lab.open("pictures.ipynb")
            view = SCENES[name](lab)
            lab.page.mouse.move(0, 0)
            picture = Image.open(io.BytesIO(view.screenshot())).convert("RGB")
            save(picture, ROOT / "notebooks" / "pictures" / f"{name}.png")
            if name == "mix":
                save(picture, ROOT / "docs" / "figures" / "mix-widget.png")


if __name__ == "__main__":
    main(sys.argv[1:])
