"""A segmented scan on disk in, an array of pores out. Private."""

from porperm.voxel.formats._read import read_image, read_voxels
from porperm.voxel.formats._segment import as_mask, as_pores, segment, warn_of_choice
from porperm.voxel.formats._spacing import voxel_sides
