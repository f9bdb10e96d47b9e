"""Running the notebooks: their parameters, their kernels, and what is out of date. Private."""

from porperm.compendium.runner._build import Job, build
from porperm.compendium.runner._parameters import assign, gather
