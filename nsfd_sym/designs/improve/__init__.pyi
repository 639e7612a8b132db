from ._optimise import improve as improve
from ._problem import CRITERIA as CRITERIA
from ._repeats import separate_repeats as separate_repeats
