"""`porperm network`."""

import argparse
import warnings
from pathlib import Path

from porperm._words import by
from porperm.cli._print import keeping_warnings, print_json, print_properties
from porperm.network import read_network, transport
from porperm.network.extracted import CONDUITS, RULES
from porperm.units import parse_length

_SAMPLE = ("axis", "inlet", "outlet", "phase")
_CONDUITS = ("rule", "conduit", "pore_size", "throat_size", "spacing", "conductance", "viscosity")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        type=Path,
        metavar="FILE",
        help="a CSV, .npz or HDF5 file from OpenPNM or PoreSpy, or a folder of Statoil files",
    )
    add("--rule", choices=RULES, help="the cross-section (default: the file's shape factors)")
    add("--json", action="store_true", help="print SI values as JSON")

    add = parser.add_argument_group("the sample, for OpenPNM and PoreSpy").add_argument
    add("--box", nargs=3, metavar=("X", "Y", "Z"), help="its sides, such as 2mm 2mm 3mm")
    add("--axis", type=int, choices=range(3), default=0, help="of the flow (default 0)")
    add("--inlet", metavar="LABEL", help="the inlet pores (default: those of the axis's low face)")
    add("--outlet", metavar="LABEL", help="the outlet pores (default: those of its high face)")
    add("--phase", help="the pore space: a number in pore.phase, a label, or all (default: void)")

    add = parser.add_argument_group(
        "the conduits, for OpenPNM and PoreSpy",
        "The file's own conductances are used, unless one of the first four options is given.",
    ).add_argument
    add("--conduit", choices=CONDUITS, metavar="SHAPE", help=", ".join(CONDUITS))
    add("--pore-size", metavar="ARRAY", help="radii or diameters, such as pore.extended_diameter")
    add("--throat-size", metavar="ARRAY", help="such as throat.equivalent_diameter")
    add("--spacing", metavar="ARRAY", help="whole lengths, such as throat.total_length")
    add("--conductance", metavar="ARRAY", help="hydraulic conductances or size factors")
    add("--viscosity", type=float, metavar="PA_S", help="for which those were computed")


def run(arguments: argparse.Namespace) -> None:
    box = arguments.box and [parse_length(side) for side in arguments.box]
    options = {name: getattr(arguments, name) for name in (*_SAMPLE, *_CONDUITS)}
    with keeping_warnings() as doubts:
        warnings.simplefilter("always", UserWarning)
        network = read_network(arguments.source, box=box, **options)
        solved = transport(network)
    result = {"pores": len(network.positions), "throats": len(network.bonds), "axis": network.axis}
    properties = result | solved.as_dict()
    if arguments.json:
        words = {"notes": network.notes, "warnings": doubts}
        print_json(properties | {"box": network.box.tolist()} | words)
    else:
        print_properties(properties | {"box": f"{by(network.box, 1)} m"})
        print(*network.notes, sep="\n", end="\n" if network.notes else "")
