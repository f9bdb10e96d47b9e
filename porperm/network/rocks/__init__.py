"""Networks extracted from scans, measured into the table of docs/real-rocks.md."""

from porperm.network.rocks._table import measure_rocks
