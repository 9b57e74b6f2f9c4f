"""Jupyter widgets. Each is one call, and searches only when asked, in a thread of its own.

Each has a `result` and a matplotlib `figure`. `close()` stops it, as does running its cell again.
"""

from kcolorlab.widgets._amplification import AmplificationWidget
from kcolorlab.widgets._color_it import ColorItWidget
from kcolorlab.widgets._mix import MixWidget
from kcolorlab.widgets._mix_map import MixMapWidget
from kcolorlab.widgets._race import RaceWidget
from kcolorlab.widgets._ridge import RidgeWidget
from kcolorlab.widgets._stepper import StepperWidget
from kcolorlab.widgets._widget import factory

__all__ = ["amplification", "color_it", "mix", "mix_map", "race", "ridge", "stepper"]

amplification = factory(AmplificationWidget)
color_it = factory(ColorItWidget)
mix = factory(MixWidget)
mix_map = factory(MixMapWidget)
race = factory(RaceWidget)
ridge = factory(RidgeWidget)
stepper = factory(StepperWidget)
