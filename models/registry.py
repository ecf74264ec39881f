"""Every predictor, by name."""

from .davidson import DAVIDSON
from .keff import KEFF
from .lbf import LBF
from .line_load import LINE_LOAD
from .maddox import MADDOX
from .stress_1mm import STRESS_1MM

PREDICTORS = {predictor.name: predictor for predictor in (DAVIDSON, MADDOX, LBF, KEFF, STRESS_1MM, LINE_LOAD)}
