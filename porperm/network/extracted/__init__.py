"""Networks extracted from scans: their files, and flow between two reservoirs. Private."""

from porperm.network.extracted._conduits import CONDUITS
from porperm.network.extracted._read import RULES, read_network
from porperm.network.extracted._solve import ExtractedNetwork, ExtractedTransport, solve
