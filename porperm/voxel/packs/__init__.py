"""Sphere packs: making them, measuring and solving them, and the table of the results. Private."""

from porperm.voxel.packs._campaign import run_campaign
from porperm.voxel.packs._plan import make_pack, plan
from porperm.voxel.packs._spheres import (
    SpherePack,
    cemented_pack,
    loose_pack,
    mixed_pack,
    sintered_pack,
)
from porperm.voxel.packs._table import read_packs
from porperm.voxel.packs._tessellation import pack_connectivity
from porperm.voxel.packs._transport import pack_transport
