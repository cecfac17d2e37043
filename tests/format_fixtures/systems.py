"""Small files of flow, reactor, network, chain and benchmark programs, written for these tests."""

import json

OPENMC = "  Bat./Gen.      k       Entropy         Average k\n  =========   ========   ========\n"
BEHAVIOR_SPACE = (
    '"BehaviorSpace results (NetLogo 6.4.0)"\n"Fire.nlogo"\n"experiment"\n"01/02/2024 10:00"\n'
    '"min-pxcor","max-pxcor","min-pycor","max-pycor"\n"-5","5","-5","5"\n'
)
VEC = 'version 3\nrun General-0-20240102-10:00:00-7\nattr network Net\nconfig **.x "1 2"\n\n'
CSV_R = "run,type,module,name,attrname,attrvalue,vectime,vecvalue\n"


def jmh(*benchmarks: tuple[str, object], indent: int | None = 4, key: str = "rawData") -> str:
    results = [
        {
            "jmhVersion": "1.37",
            "benchmark": f"org.demo.Sort.{name}",
            "mode": "avgt",
            "params": {"text": "{a"},
            "primaryMetric": {"score": 9.5, "scoreUnit": "ns/op", key: forks},
        }
        for name, forks in benchmarks
    ]
    return json.dumps(results, indent=indent) + "\n"


# name: (format, text, columns)
FIXTURES = {
    "openfoam-force": (
        "openfoam",
        "# Force\n# CofR : (0 0 0)\n#\n# Time   \t(total_x total_y total_z)\n"
        "0.5   \t(1.5 -2.5 0)\n1   \t(2.5 -3.5 1e-16)\n",
        {"Time": [0.5, 1], "total_x": [1.5, 2.5], "total_y": [-2.5, -3.5], "total_z": [0, 1e-16]},
    ),
    "openfoam-probes": (
        "openfoam",
        "# Probe 0 (1 0 0)\n# Probe 1 (2 0 0)\n#   Probe  0  1\n#    Time\n 1 0.5 7\n 2 1.5 8\n",
        {"Time": [1, 2], "0": [0.5, 1.5], "1": [7, 8]},
    ),
    "fluent": (
        "fluent-report",
        '"lift-rfile"\n"Time Step" "lift etc.."\n("Time Step" "lift" "flow-time")\n'
        "1 0.25 0.5\n2 0.75 1.0\n",
        {"Time Step": [1, 2], "lift": [0.25, 0.75], "flow-time": [0.5, 1]},
    ),
    "su2": (
        "csv",
        '"Time_Iter","Inner_Iter",   "CD"   \n   0,   9,  0.25\n   1,   7,  0.75\n',
        {"Time_Iter": [0, 1], "Inner_Iter": [9, 7], "CD": [0.25, 0.75]},
    ),
    "tecplot": (
        "tecplot",
        'TITLE = "Wing"\nVARIABLES = "Iteration"\n"Lift, N"\nZONE T="History",\n I=2, F=POINT\n'
        "0 1.5\n1 2.5\n",
        {"Iteration": [0, 1], "Lift, N": [1.5, 2.5]},
    ),
    "openmc": (
        "openmc",
        f" Reading settings XML file...\n{OPENMC}        1/1    1.25000    6.50000\n"
        " Creating state point statepoint.1.h5...\n"
        "        2/1    1.75000    6.25000    1.50000 +/- 0.25000\n",
        {"Bat./Gen.": [1, 2], "k": [1.25, 1.75], "Entropy": [6.5, 6.25]},
    ),
    "omnetpp-vec": (
        "omnetpp-vec",
        f"{VEC}vector 3 Net.sink delay:vector ETV\nattr unit s\n3\t4\t0.5\t1.5\n3\t9\t0.75\t2.5\n",
        {"0": [4, 9], "1": [0.5, 0.75], "delay:vector": [1.5, 2.5]},
    ),
    "omnetpp-csv-r": (
        "omnetpp-csv-r",
        f'{CSV_R}A-0,runattr,,,configname,A,,\nA-0,vector,Net.q,wait,,,"0.5 0.75","1.5 2.5"\n',
        {"vectime": [0.5, 0.75], "wait": [1.5, 2.5], "run": [0, 0]},
    ),
    "netlogo": (
        "netlogo",
        f'{BEHAVIOR_SPACE}"[run number]","density","wind","[step]","count fires"\n'
        '"1","57","true","0","3"\n"1","57","true","1","5"\n',
        {
            "[run number]": [1, 1],
            "density": [57, 57],
            "wind": ["true", "true"],
            "[step]": [0, 1],
            "count fires": [3, 5],
        },
    ),
    "jmh": ("jmh-json", jmh(("quick", [[1.5, 2.5]])), {"rawData": [1.5, 2.5]}),
    "jsonl": (
        "jsonl",
        '{"who": "Zoë", "step": 0, "wait": 1.5, "cpu": {"load": 3}, "tags": [1]}\n'
        '{"step": 1, "wait": 2.5, "who": "B, b", "cpu": {"load": 2}}\n',
        {"step": [0, 1], "wait": [1.5, 2.5], "cpu.load": [3, 2], "who": ["Zoë", "B, b"]},
    ),
    "beast": (
        "beast-log",
        "# BEAST v1.10.4\nstate\tjoint\tclock.rate\n0\t-9.5\t0.25\n1000\t-7.5\t0.5\n",
        {"state": [0, 1000], "joint": [-9.5, -7.5], "clock.rate": [0.25, 0.5]},
    ),
    "mrbayes": (
        "mrbayes-p",
        "[ID: 0123456789]\nGen\tLnL\tTL\n0\t-9.5\t0.25\n500\t-7.5\t0.5\n",
        {"Gen": [0, 500], "LnL": [-9.5, -7.5], "TL": [0.25, 0.5]},
    ),
}
