"""Conductances on a graph in, potential drops and dissipation out.

This layer serves `porperm.network` and `porperm.voxel`, and is not public API. A graph is an
(m, 2) array of node numbers; self-loops and repeated pairs are allowed. The applied gradient
enters through `steps`, each bond's extent along it. A cluster conducts only if it wraps, that is,
if it has a loop whose steps do not cancel. For flow between two reservoirs, make them one node and
give the bonds into the outlet a step of 1.
"""

from porperm.solver._cholesky import Preconditioner
from porperm.solver._clusters import bottleneck, clusters, spanning
from porperm.solver._compile import kernel
from porperm.solver._conduction import Conduction, conduct
from porperm.solver._descriptors import descriptors
