"""Jupyter widgets. Each is one call, and searches only when asked, in a thread of its own.

Each has a `result` and a matplotlib `figure`. `close()` stops it, as does running its cell again.
"""

from kcolorlab.widgets.amplification_widget import AmplificationWidget
from kcolorlab.widgets.color_it_widget import ColorItWidget
from kcolorlab.widgets.mix_map_widget import MixMapWidget
from kcolorlab.widgets.mix_widget import MixWidget
from kcolorlab.widgets.race_widget import RaceWidget
from kcolorlab.widgets.ridge_widget import RidgeWidget
from kcolorlab.widgets.stepper_widget import StepperWidget
from kcolorlab.widgets.widget import factory

__all__ = ["amplification", "color_it", "mix", "mix_map", "race", "ridge", "stepper"]

amplification = factory(AmplificationWidget)
color_it = factory(ColorItWidget)
mix = factory(MixWidget)
mix_map = factory(MixMapWidget)
race = factory(RaceWidget)
ridge = factory(RidgeWidget)
stepper = factory(StepperWidget)
