"""Where the sample ends in a scan: round cores, and other margins of air or solid. Private."""

from porperm.voxel.outlines._core import Core, CoreWarning, find_core, warn_of_core
from porperm.voxel.outlines._margins import doubtful_margin
