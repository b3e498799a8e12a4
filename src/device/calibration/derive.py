"""Write a built-in device table from IBM's backend properties and configuration.

    python3 derive.py ibm_kingston.properties.json ibm_kingston.configuration.json > ibm_kingston.json

The table is a device file (docs/targets.md) with four significant digits.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

NANOSECONDS = {"ns": 1.0, "us": 1e3, "ms": 1e6, "s": 1e9}


def figures(measurements: list[dict[str, Any]], names: dict[str, str]) -> dict[str, float]:
    """The measurements in `names` under their new names, whose endings give the unit."""
    found = {}
    for entry in measurements:
        if name := names.get(entry["name"]):
            scale = NANOSECONDS[entry["unit"]] / NANOSECONDS[name[-2:]] if entry["unit"] else 1.0
            value = float(f"{entry['value'] * scale:.4g}")
            found[name] = int(value) if value.is_integer() else value
    return found


def lines(entries: list[dict[str, Any]]) -> str:
    return ",\n".join(json.dumps(entry, separators=(",", ":")) for entry in entries)


def table(properties: dict[str, Any], configuration: dict[str, Any]) -> str:
    gates = {(gate["gate"], *gate["qubits"]): gate["parameters"] for gate in properties["gates"]}
    pulse = {"gate_error": "error", "gate_length": "ns"}
    rzz = {"gate_error": "rzz_error", "gate_length": "rzz_ns"}
    own = {"readout_error": "readout_error", "readout_length": "readout_ns", "T1": "t1_us", "T2": "t2_us"}
    qubits = [
        figures(gates["sx", qubit], pulse) | figures(measurements, own)
        for qubit, measurements in enumerate(properties["qubits"])
    ]
    couplings = [
        {"qubits": pair, **figures(gates[("cz", *pair)], pulse), **figures(gates.get(("rzz", *pair), []), rzz)}
        for pair in sorted(key[1:] for key in gates if key[0] == "cz" and key[1] < key[2])
    ]
    name, date = properties["backend_name"], properties["last_update_date"][:10]
    rest = configuration["default_rep_delay"]
    head = f'{{"format":1,"name":"{name}","calibrated":"{date}","gate":"cz","rep_delay_us":{rest:g},'
    return f'{head}\n"qubits":[\n{lines(qubits)}\n],\n"couplings":[\n{lines(couplings)}\n]}}'


if __name__ == "__main__":
    print(table(*(json.loads(Path(name).read_text()) for name in sys.argv[1:3])))
