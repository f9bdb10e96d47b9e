"""`porperm simulate`."""

import argparse
from pathlib import Path

from porperm import network
from porperm._words import counted

_NETWORK_OPTIONS = ("lattice", "z", "distribution", "aspect_ratio")
_ENSEMBLE_OPTIONS = ("size", "sigma", "realizations", "seed")
_PACK_OPTIONS = ("convergence", "only")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument(
        "--lattice", help="sc, bcc, fcc, diamond, hcp, square, triangular, hexagonal"
    )
    which.add_argument("--study", action="store_true", help="every ensemble of the 2010 paper")
    which.add_argument("--packs", action="store_true", help="the sphere packs, solved on voxels")
    add = parser.add_argument
    add("--size", type=int, help="cubic cells, or in 2-D nodes, along an edge")
    add("--sigma", type=float, nargs="+", help="widths of the radius distribution (default 0)")
    add("--z", type=float, nargs="+", help="coordination numbers (default: the full lattice)")
    add("--distribution", choices=["loguniform", "uniform"], help="of radii (default loguniform)")
    add("--aspect-ratio", type=float, help="of the pipes' elliptical cross-section (default 1)")
    add("--realizations", type=int, help="networks in each ensemble (default 200)")
    add("--seed", type=int, help="default 0")
    add(
        "--convergence",
        action="store_true",
        default=None,
        help="with --packs: cubic arrays and finer grids, not the samples",
    )
    add("--only", nargs="+", metavar="SAMPLE", help="with --packs: these rows, such as beads-01")
    add("--out", type=Path, required=True, metavar="FILE.csv", help="where the results go")
    add("-j", "--jobs", type=int, metavar="N", help="processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.epilog = "Progress is kept in FILE.csv.checkpoint: repeat the command to resume."


def run(arguments: argparse.Namespace) -> None:
    out = arguments.out
    if out.is_dir():
        raise ValueError(f"--out names a file, and {out} is a folder")
    foreign = (*_NETWORK_OPTIONS, *_ENSEMBLE_OPTIONS) if arguments.packs else _PACK_OPTIONS
    if given := [name for name in foreign if getattr(arguments, name) is not None]:
        flag = "--" + given[0].replace("_", "-")
        raise ValueError(f"{flag} {'does not go with' if arguments.packs else 'needs'} --packs")
    (_packs if arguments.packs else _networks)(arguments, out)


def _packs(arguments: argparse.Namespace, out: Path) -> None:
    from porperm.voxel.packs import run_campaign

    options = {name: getattr(arguments, name) for name in ("only", "jobs", "scheduler")}
    count = run_campaign(out, convergence=bool(arguments.convergence), **options)
    print(f"wrote {counted(count, 'row')} to {out}")


def _networks(arguments: argparse.Namespace, out: Path) -> None:
    if arguments.realizations is None:
        arguments.realizations = 200
    arguments.seed = arguments.seed or 0
    checkpoint = out.with_name(out.name + ".checkpoint")
    common = ("size", "realizations", "seed", "jobs", "scheduler")
    options = {name: getattr(arguments, name) for name in common}
    options["checkpoint"] = checkpoint
    chosen = {k: v for k in _NETWORK_OPTIONS if (v := getattr(arguments, k)) is not None}
    if arguments.sigma:
        options["sigmas" if arguments.study else "sigma"] = arguments.sigma
    if arguments.study and chosen:
        raise ValueError(f"--study sets its own {', '.join(chosen).replace('_', ' ')}")
    if arguments.lattice and arguments.size is None:
        raise ValueError("--lattice needs --size")
    table = network.study(**options) if arguments.study else network.simulate(**chosen, **options)
    network.write_ensemble(out, table)
    checkpoint.unlink()
    each = counted(arguments.realizations, "network")
    print(f"wrote {counted(len(table), 'ensemble')} of {each} to {out}")
