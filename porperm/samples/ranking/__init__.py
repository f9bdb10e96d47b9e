"""Fitting, cross-validating and ranking the models on a table of samples. Start at `_compare`."""

from porperm.samples.ranking._candidates import BASELINES
from porperm.samples.ranking._columns import INPUTS
from porperm.samples.ranking._compare import compare
from porperm.samples.ranking._results import Comparison, Prediction
