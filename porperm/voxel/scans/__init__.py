"""What a user does with a scan: crop, solve within its outline, check and tile. Private."""

from porperm.voxel.scans._axes import array_axis, axis_name
from porperm.voxel.scans._checks import ResolutionCheck
from porperm.voxel.scans._read import read_scan
from porperm.voxel.scans._scan import Scan
from porperm.voxel.scans._tiles import tile_spread
