"""Small files in each format, written for these tests, with the columns that they hold."""

import io

from format_fixtures import molecular, systems

import steadyrun as sr

MEMORY = "Per MPI rank memory allocation (min/avg/max) = 3.1 | 3.1 | 3.1 Mbytes\n"
LOOP = "Loop time of 0.5 on 1 procs for 20 steps with 108 atoms\n\nHistogram: 1 0 0\n"

# name: (format, text, columns)
FILES = {
    "csv": (
        "csv",
        'step,"wait, s",who\n0,1.5,Ann\n1,-2.25,"B ""b"""\n2,3e2,Zoë\n',
        {"step": [0, 1, 2], "wait, s": [1.5, -2.25, 300], "who": ["Ann", 'B "b"', "Zoë"]},
    ),
    "tsv": (
        "csv",
        "sim time\tqueue length\n0.5\t1\n1.5\t2\n",
        {"sim time": [0.5, 1.5], "queue length": [1, 2]},
    ),
    "bare": ("plain", " 0  1.5\n 1  2.5\n", {"0": [0, 1], "1": [1.5, 2.5]}),
    "commented": (
        "plain",
        "# Made by hand\n# t x\n0 1.5\n# halfway\n1 2.5  # a remark\n",
        {"t": [0, 1], "x": [1.5, 2.5]},
    ),
    "cp2k": (
        "cp2k-ener",
        "#     Step Nr.     Time[fs]    Cons Qty[a.u.]\n   0   0.0   -14.5\n   1   0.5   -14.25\n",
        {"Step Nr.": [0, 1], "Time[fs]": [0, 0.5], "Cons Qty[a.u.]": [-14.5, -14.25]},
    ),
    "qmcpack": (
        "qmcpack",
        "#  index  LocalEnergy  BlockCPU  \n  0   -1.05e+01  1.0e-01\n  1  -1.1e+01  2.0e-01\n",
        {"index": [0, 1], "LocalEnergy": [-10.5, -11], "BlockCPU": [0.1, 0.2]},
    ),
    "lammps-one": (
        "lammps-log",
        f"LAMMPS (2 Aug 2023)\nrun 20\n{MEMORY}   Step   Temp   c_a[1] \n 0 1.5 -2 \n"
        f"WARNING: Bond 1 2 is long (src/bond.cpp:1)\n 10 2.5 -3 \n{LOOP}",
        {"Step": [0, 10], "Temp": [1.5, 2.5], "c_a[1]": [-2, -3]},
    ),
    "lammps-multi": (
        "lammps-log",
        f"LAMMPS (2 Aug 2023)\n{MEMORY}"
        "------------ Step     0 ----- CPU =     0 (sec) -------------\n"
        "TotEng   =   -6.5000 Temp   =   0.7000 \nPress   =   1.0000\n"
        "WARNING: cutoff = 2\n"
        "------------ Step    10 ----- CPU =  0.25 (sec) -------------\n"
        f"TotEng   =   -6.2500 Temp   =   0.6000 \nPress   =   2.0000\n{LOOP}",
        {
            "Step": [0, 10],
            "CPU": [0, 0.25],
            "TotEng": [-6.5, -6.25],
            "Temp": [0.7, 0.6],
            "Press": [1, 2],
        },
    ),
    "lammps-yaml-in-log": (
        "lammps-log",
        f"LAMMPS (2 Aug 2023)\n{MEMORY}---\nkeywords: ['Step', 'Temp', ]\ndata:\n  - [0, 1.5, ]\n"
        f"WARNING: odd\n  - [10, 1e+20, ]\n...\n{LOOP}",
        {"Step": [0, 10], "Temp": [1.5, 1e20]},
    ),
    "lammps-yaml": (
        "lammps-yaml",
        "# Time-averaged data for fix 1\n# TimeStep v_t\n---\nkeywords: ['Step', 'v_t', ]\ndata:\n"
        "  - [10, 1.5, ]\n  - [20, 2.5, ]\n",
        {"Step": [10, 20], "v_t": [1.5, 2.5]},
    ),
    "ave-time": (
        "lammps-ave-time",
        "# Time-averaged data for fix 1\n# TimeStep v_t\n10 1.5\n20 2.5\n",
        {"TimeStep": [10, 20], "v_t": [1.5, 2.5]},
    ),
    "ave-time-vector": (
        "lammps-ave-time",
        "# Time-averaged data for fix 1\n# TimeStep Number-of-rows\n# Row c_g\n"
        "10 2\n1 0.5\n2 1.5\n20 2\n1 2.5\n2 3.5\n",
        {"TimeStep": [10, 20], "c_g[1]": [0.5, 2.5], "c_g[2]": [1.5, 3.5]},
    ),
    "ave-chunk": (
        "lammps-ave-time",
        "# Chunk-averaged data for fix 1 and group all\n# Timestep Number-of-chunks Total-count\n"
        "# Chunk temp\n10 2 32\n  1 0.5\n  2 1.5\n",
        {"TimeStep": [10], "temp[1]": [0.5], "temp[2]": [1.5]},
    ),
    "xvg": (
        "xvg",
        '# gmx energy\n@    xaxis  label "Time (ps)"\n@    yaxis  label "(K)"\n@TYPE xy\n'
        '@ legend on\n@ s0 legend "Pot"\n@ s1 legend "T-rest"\n 0.0  -5.  300\n 2.0  -6.  301\n',
        {"Time (ps)": [0, 2], "Pot": [-5, -6], "T-rest": [300, 301]},
    ),
    "xvg-no-legend": (
        "xvg",
        '@ title "R"\n@ xaxis label "Time (ns)"\n@ yaxis label "RMSD (nm)"\n0 0.5\n1 0.75\n&\n',
        {"Time (ns)": [0, 1], "RMSD (nm)": [0.5, 0.75]},
    ),
    "openmm": (
        "openmm",
        'Minimizing...\n#"Progress (%)"\t"Step"\t"Temperature (K)"\t"Time Remaining"\n'
        "0.5%\t100\t299.5\t--\nSaved 1 frame\n1.0%\t200\t300.5\t1:02:03\nDone\n",
        {
            "Progress (%)": [0.5, 1],
            "Step": [100, 200],
            "Temperature (K)": [299.5, 300.5],
            "Time Remaining": ["--", "1:02:03"],
        },
    ),
    "plumed": (
        "plumed",
        "#! FIELDS time d.x\n#! SET min_d.x -pi\n 0.0 1.5\n#! FIELDS time d.x\n 1.0 2.5\n",
        {"time": [0, 1], "d.x": [1.5, 2.5]},
    ),
    "cmdstan": (
        "cmdstan",
        "# stan_version_major = 2\n# method = sample (Default)\n#   num_warmup = 1\n"
        "#   save_warmup = true\nlp__,stepsize__,mu.1\n-7.5,1,0.5\n# Adaptation terminated\n"
        "# 0.5, 0.25, 1\n-6.5,0.9,0.25\n# \n#  Elapsed Time: 0.01 seconds (Warm-up)\n",
        {"lp__": [-7.5, -6.5], "stepsize__": [1, 0.9], "mu.1": [0.5, 0.25]},
    ),
    "namd": (
        "namd",
        "Info: NAMD 3.0 for Linux\nENERGY:  90  1.5  299\n\nTIMING: 100  CPU: 1, 0.1/step\n"
        "ETITLE:  TS  BOND  TEMP\n\nENERGY: 100  2.5  301\n1 2 3\nWallClock: 1\n",
        {"TS": [90, 100], "BOND": [1.5, 2.5], "TEMP": [299, 301]},
    ),
    "hande": (
        "hande",
        "\n   HANDE\n\n index  site\n  1  2  3\n # iterations   \\sum H_0j N_j    # H psips\n"
        " #    0   0.0E+00   1.0E+02\n     20  -4.5E+00   3.0E+02\n # Blooming: 2 events\n"
        "     40  -5.5E+00   4.0E+02\n\n Load balancing\n Min # of particles: 1.6E+05\n",
        {"iterations": [20, 40], "\\sum H_0j N_j": [-4.5, -5.5], "# H psips": [300, 400]},
    ),
    "log": (
        "log",
        "MyCode 1.2\nReading input\nlattice:\n 4 4 4\nseed = 7\n\n  sweep   mean energy   acc\n"
        " ---------------------------\n"
        + "".join(
            f"  {i}  -{i}.5  0.25\n" + "wrote a checkpoint file\n" * (i == 3) for i in range(8)
        )
        + "\nTook 12.5 s\n",
        {"sweep": list(range(8)), "mean energy": [-i - 0.5 for i in range(8)], "acc": [0.25] * 8},
    ),
    "omnetpp": (
        "omnetpp-csv",
        '"delay:vector Net.sink (#0, a)",\n0.5,1.5\n0.75,2.5\n',
        {"delay:vector Net.sink (#0, a)": [0.5, 0.75], "1": [1.5, 2.5]},
    ),
}
for _more in (molecular.FIXTURES, systems.FIXTURES):
    assert FILES.keys().isdisjoint(_more), "two fixtures share a name"
    FILES |= _more


def _stream(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return sr.read(_stream(content), **options)


def load(content, *columns, **options):
    return sr.load(_stream(content), columns or None, **options)


def codes(result):
    return [note.code for note in result.notes]


def columns(content, **options):
    return read(content, **options).to_dict()


def said(result):
    return " ".join(result.notes)


def lammps_run(first, last, commands="", every=10):
    rows = "".join(f"{step:8} {step / 8:12} \n" for step in range(first, last + 1, every))
    return f"{commands}run {last - first}\n{MEMORY}   Step   Temp\n{rows}{LOOP}"
