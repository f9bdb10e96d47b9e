"""`porperm init`."""

import argparse
from pathlib import Path

from porperm._words import listed
from porperm.compendium.copying import SOURCE, copy_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    summary = f"gets notebooks/ and data/, and docs/, figures/ and {SOURCE}/ for their links"
    parser.add_argument("folder", type=Path, metavar="DIR", help=summary)
    summary = "for a class: leave out the lessons' worked solutions, but keep their checks"
    parser.add_argument("--no-solutions", action="store_true", help=summary)


def run(arguments: argparse.Namespace) -> None:
    kept = copy_project(arguments.folder, solutions=not arguments.no_solutions)
    if kept:
        print(f"kept what was there already: {listed(kept, most=3)}")
    without = ", without solutions" if arguments.no_solutions else ""
    print(f"copied the notebooks and data to {arguments.folder}{without}. In that folder:")
    print("  porperm lab       to read and edit them")
    print("  porperm figures   to write every figure and table to figures/")
