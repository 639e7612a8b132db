from ._designs import DesignVerdict as DesignVerdict, design_verdict as design_verdict, is_design as is_design
from ._kinds import holds_design as holds_design, verdict_on_design as verdict_on_design
from ._verify import ArrayVerdict as ArrayVerdict, Verification as Verification, verify as verify
