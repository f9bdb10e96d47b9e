"""Means and standard errors over many random lattices, on all cores or on a cluster."""

import itertools
import warnings
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from porperm._checks import whole
from porperm._files import PathLike
from porperm._types import FloatArray
from porperm._workers import in_order, processes
from porperm.network import _lattices
from porperm.network._network import Network
from porperm.network._tally import Tally
from porperm.network._transport import Transport

QUANTITIES = (
    "permeability",
    "inverse_formation_factor",
    "porosity",
    "connected_porosity",
    "coordination_number",
    "branching_number",
    "spanning_fraction",
)
_BONDS_PER_TASK = 500_000  # about a tenth of a second
_BONDS_WORTH_WORKERS = 10_000_000  # less than this is done before workers could start


@dataclass(frozen=True)
class Cell:
    """The settings of one ensemble: one row of results."""

    lattice: str
    size: int
    distribution: str
    sigma: float
    z: float
    realizations: int
    seed: int
    hydraulic_radius: float = 40e-6
    pipe_length: float = 300e-6
    aspect_ratio: float = 1.0

    def __post_init__(self) -> None:
        for name, least in (("realizations", 1), ("seed", 0), ("size", 1)):
            object.__setattr__(self, name, whole(name, getattr(self, name), least))
        self._build(1, 0)  # refuses any other bad setting now, not an hour into a run

    @property
    def bonds(self) -> int:
        """How many the full lattice has."""
        return _lattices.lattice_counts(self.lattice, self.size)[1]

    def realization(self, number: int) -> Network:
        """A network that depends on these settings and its number, and on nothing else."""
        name = f"{self.lattice} {self.size} {self.distribution} {self.sigma:.6f} {self.z:.6f}"
        key = (zlib.crc32(name.encode()), number)
        return self._build(self.size, np.random.SeedSequence(self.seed, spawn_key=key))

    def _build(self, size: int, seed: int | np.random.SeedSequence) -> Network:
        return _lattices.lattice(
            self.lattice,
            size,
            sigma=self.sigma,
            z=self.z,
            seed=seed,
            distribution=self.distribution,
            hydraulic_radius=self.hydraulic_radius,
            pipe_length=self.pipe_length,
            aspect_ratio=self.aspect_ratio,
        )


def simulate(
    lattice: str,
    size: int,
    *,
    sigma: ArrayLike = 0.0,
    z: ArrayLike | None = None,
    realizations: int = 200,
    seed: int = 0,
    distribution: str = "loguniform",
    hydraulic_radius: float = 40e-6,
    pipe_length: float = 300e-6,
    aspect_ratio: float = 1.0,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Ensemble means and standard errors, a row for each pair of `sigma` and `z`.

    A network that does not wrap counts, with k = 0 and 1/F = 0. The numbers do not depend on
    `jobs`, on `scheduler`, on interruptions or on the other rows. See `porperm.lattice` for the
    settings of the networks and docs/simulating.md for the columns.

    Parameters
    ----------
    jobs : processes; by default one a core
    scheduler : address of a Dask scheduler to run on
    checkpoint : a file that keeps the progress, from which the same call resumes
    progress : show a bar on standard error

    Examples
    --------
    >>> table = simulate("sc", 6, z=[0.5, 6], realizations=4, progress=False)
    >>> table.spanning_fraction.tolist()
    [0.0, 1.0]
    """
    sigmas = np.asarray(sigma, float).ravel().tolist()
    zs = np.asarray(_lattices.max_coordination(lattice) if z is None else z, float).ravel().tolist()
    pipes = float(hydraulic_radius), float(pipe_length), float(aspect_ratio)
    cells = [
        Cell(lattice, size, distribution, one_sigma, one_z, realizations, seed, *pipes)
        for one_sigma, one_z in itertools.product(sigmas, zs)
    ]
    return run(cells, jobs=jobs, scheduler=scheduler, checkpoint=checkpoint, progress=progress)


def run(
    cells: Sequence[Cell],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Simulate the cells. Results are tallied in one fixed order, whoever computes them."""
    if not cells:
        raise ValueError("nothing to simulate: give at least one sigma and one z")
    settings = [asdict(cell) for cell in cells]
    jobs = -1 if scheduler else _local_jobs(cells, jobs)
    tally = Tally(settings, len(QUANTITIES), checkpoint)
    tasks = (
        (row, cell, numbers)
        for row, (cell, done) in enumerate(zip(cells, tally.counts.tolist(), strict=True))
        for numbers in _batches(done, cell)
    )
    total, done = sum(cell.realizations for cell in cells), int(tally.counts.sum())
    with (
        in_order(_measure, tasks, jobs=jobs, scheduler=scheduler) as results,
        tally,
        tqdm(total=total, initial=done, unit="network", disable=not progress, mininterval=1) as bar,
    ):
        for row, values in results:
            tally.add(row, values)
            bar.update(len(values))
    table = pd.DataFrame(settings)
    for column, name in enumerate(QUANTITIES):
        table[name] = tally.means[:, column]
        table[f"{name}_error"] = tally.errors[:, column]
    if (most := table.porosity.max()) > 1:
        warnings.warn(
            f"a porosity of {most:.3g} is impossible: the pipes are too wide for their length, so "
            "only ratios of k and of F mean anything",
            stacklevel=2,
        )
    return table


def _local_jobs(cells: Sequence[Cell], asked: int | None) -> int:
    """How many processes to use: no more than fit in memory."""
    largest = max(cells, key=lambda cell: cell.bonds)
    needed = _lattices.require_room(largest.lattice, largest.size)
    if asked is None:
        work = sum(cell.bonds * cell.realizations for cell in cells)
        asked = -1 if work > _BONDS_WORTH_WORKERS else 1
    return processes(asked, needed)


def _batches(start: int, cell: Cell) -> Iterator[range]:
    step = max(1, _BONDS_PER_TASK // max(cell.bonds, 2000))
    for first in range(start, cell.realizations, step):
        yield range(first, min(first + step, cell.realizations))


def _measure(row: int, cell: Cell, numbers: range) -> tuple[int, FloatArray]:
    return row, np.array([_quantities(Transport(cell.realization(n), 0)) for n in numbers])


def _quantities(result: Transport) -> list[float]:
    derived = {
        "inverse_formation_factor": 1 / result.formation_factor,
        "spanning_fraction": float(result.permeability > 0),
    }
    return [derived[name] if name in derived else getattr(result, name) for name in QUANTITIES]
