from ._cases import CUT_SHORT as CUT_SHORT, Record as Record
from ._runner import Runner as Runner, Session as Session
