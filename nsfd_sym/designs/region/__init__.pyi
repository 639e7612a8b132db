from ._choosing import choose_runs as choose_runs, promoted_in_region as promoted_in_region
from ._constraint import (
    ConstraintsLike as ConstraintsLike,
    Unsaved as Unsaved,
    listed_constraints as listed_constraints,
    require_saved as require_saved,
)
from ._energy import energy_ratio as energy_ratio
from ._region import Region as Region
from ._sampling import Sample as Sample, sample_of as sample_of
