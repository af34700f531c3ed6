"""The command line: each command asks `inputs`, calls `core` and hands the result to `report`."""
