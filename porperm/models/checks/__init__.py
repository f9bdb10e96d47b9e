"""What turns a formula into a model: arrays in and out, possible values and fitted ranges.

Not public API, but for `porperm.models.RangeWarning`.
"""

from porperm.models.checks._domains import DOMAINS, NOT_NEGATIVE, OPEN_FRACTION, Domain
from porperm.models.checks._equation import (
    RangeWarning,
    Result,
    Symbol,
    Values,
    as_arrays,
    equation,
    require,
    warn_outside,
)
