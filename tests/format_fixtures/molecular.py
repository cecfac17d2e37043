"""Writers of small files in the layouts of molecular programs, and a fixture from each.

A writer takes rows of a step, a temperature and an energy, and lays them out as its program does.
"""

from collections.abc import Callable
from typing import NamedTuple

RULE = " " + "-" * 78 + "\n"
AMBER_TOP = " ---------\n Amber 22 PMEMD      2022\n ---------\n"
CHARMM_HEADER = (
    "DYNA DYN: Step         Time      TOTEner  TEMPerature\n"
    "DYNA EXTERN:        VDWaals         ELEC\n"
    " ----------       ---------    ---------    ---------\n"
)


def fep_rows(rows):
    return "".join(
        f"FepEnergy: {step:6}" + "".join(f"{x:15.4f}" for x in (1, 2, 3, 4, e, 5, t, 6)) + "\n"
        for step, t, e in rows
    )


def fep_window(own, other, equilibration, rows):
    return (
        f"#NEW FEP WINDOW: LAMBDA SET TO {own} LAMBDA2 {other}\n{fep_rows(equilibration)}"
        f"#STARTING COLLECTION OF ENSEMBLE AVERAGE\n{fep_rows(rows)}"
    )


def gromacs_energies(terms):
    lines = "   Energies (kJ/mol)\n"
    for at in range(0, len(terms), 5):
        names = list(terms)[at : at + 5]
        lines += "".join(f"{name:>15}" for name in names) + "\n"
        lines += "".join(f"{terms[name]:15.5e}" for name in names) + "\n"
    return lines + "\n"


def gromacs_step(step, terms):
    clocks = f"{'Step':>15}{'Time':>15}\n{step:15}{step / 4:15.5f}\n\n"
    return clocks + gromacs_energies(terms)


def gromacs_log(rows):
    def terms(temperature, energy):
        fixed = {"Bond": 1, "Proper Dih.": 2, "Density fitting": 3, "LJ (SR)": 4}
        return fixed | {"Potential": energy, "Temperature": temperature, "Constr. rmsd": 0.5}

    steps = "".join(gromacs_step(s, terms(t, e)) + "DD  step 9 load imb.: 4%\n" for s, t, e in rows)
    averages = f"\t<====  A V E R A G E S  ====>\n{gromacs_energies(terms(7, 7))}Finished mdrun\n"
    return f"  :-) GROMACS - gmx mdrun, 2024 (-:\n  nsteps = 5\nStarted mdrun\n{steps}{averages}"


def amber_step(step, temperature, energy, more="", start=0):
    return (
        f"\n NSTEP ={step:9}   TIME(PS) ={start + step / 4:12.3f}  TEMP(K) ={temperature:9.2f}\n"
        f" 1-4 NB ={1.5:15.4f}  EPtot      ={energy:15.4f}\n{more}{RULE}"
    )


def amber_mdout(rows, settings="temp0 = 300.0, ig = 1", start=0):
    steps = "".join(amber_step(*row, start=start) + "| RE_POSITION 1 2 3\n" for row in rows)
    summaries = "".join(
        f"      {title}\n{amber_step(rows[-1][0] + 1, 7, 7)}"
        for title in ("A V E R A G E S   O V E R  2 S T E P S", "R M S  F L U C T U A T I O N S")
    )
    top = f"{AMBER_TOP}   2.  CONTROL  DATA\n nmropt = 0, {settings}\n   4.  RESULTS\n"
    return f"{top}{steps}{summaries}   5.  TIMINGS\n"


def amber_mden(rows):
    steps = (f"L0 {s:8} {s / 4:17.10E}\nL1 {t:17.10E} {e:17.10E}\n" for s, t, e in rows)
    return "L0  Nsteps     time(ps)\nL1  Temp       E_pot\n" + "".join(steps)


def charmm(rows):
    def record(tag, step, temperature, energy):
        return (
            f"{tag}>{step:9}{step / 4:13.5f}{energy:13.5f}{temperature:13.5f}\n"
            f"{tag} EXTERN>  {-123456.5:13.5f}{-654321.5:13.5f}\n ----------       ---------\n"
        )

    steps = "".join(record("DYNA", *row) + "      DYNA A     =   64.88500\n" for row in rows)
    return f" CHARMM>    dyna leap\n{CHARMM_HEADER}{steps}{record('AVER', 999, 7, 7)} NORMAL END\n"


def oszicar(rows):
    title = (
        "       N       E         dE       d eps    ncg   rms\nDAV:   1  -0.1E+02  0.1E-03  24\n"
    )
    return "".join(f"{title}{s:6} T={t:8.2f} E= {e:.8E} SK= 0.50E+00\n" for s, t, e in rows)


def statis(rows):
    def record(step, temperature, energy):
        first = "".join(f"{value:14.6E}" for value in (energy, temperature, 1, 2, 3))
        return f"{step:10}{step / 4:14.6E}{6:10}\n{first}\n{4:14.6E}\n"

    return "Salt\n ENERGY UNITS=kJ/mol\n" + "".join(record(*row) for row in rows)


def raspa_report(cycle, loading, energy, stage="", components=("CO2",)):
    loadings = "".join(
        f"Component {i} ({name}), current number of integer/fractional/reaction molecules: "
        f"{8 + i}/0/0 (avg.  7.00000), density:  2.50000 (avg.  7.00000) [kg/m^3]\n"
        f"\tabsolute adsorption: {loading + i:9.5f} (avg.  7.00000) [mol/uc],  0.5 [mol/kg]\n"
        for i, name in enumerate(components)
    )
    return (
        f"{stage}Current cycle: {cycle} out of 900\n======\n{loadings}"
        f"Current total potential energy: {energy:22.10f} [K]  (avg.  7.0000000000)\n\n"
    )


def raspa(rows):
    top = "Compiler and run-time data\n======\nRASPA 2.0.47\n"
    averages = "Average Properties at Current cycle: 7 out of 900\nVolume: 7.0 [A^3]\n"
    return top + "".join(raspa_report(*row) for row in rows) + averages


def gomc_console(rows):
    steps = "".join(f"MOVE_0: {s} 5 4\nENER_0: {s:8} {e:15.6e} {t:15.6e}\n" for s, t, e in rows)
    return f"Info: GOMC Version 2.75\nETITLE:     STEP    TOTAL    REAL\n{steps}Info: Completed\n"


def table(header, row):
    return lambda rows: header + "".join(row.format(s, s / 4, t, e) + "\n" for s, t, e in rows)


class Layout(NamedTuple):
    """A writer, and what `load` calls the clock, the temperature and the energy."""

    write: Callable
    clock: str
    temperature: str
    energy: str


LAYOUTS = {
    "gromacs-log": Layout(gromacs_log, "Time", "Temperature", "Potential"),
    "amber-mdout": Layout(amber_mdout, "TIME(PS)", "TEMP(K)", "EPtot"),
    "amber-mden": Layout(amber_mden, "time(ps)", "Temp", "E_pot"),
    "charmm": Layout(charmm, "Time", "TEMPerature", "TOTEner"),
    "vasp-oszicar": Layout(oszicar, "step", "T", "E"),
    "dlpoly-statis": Layout(statis, "time", "temp", "engcns"),
    "raspa2": Layout(
        raspa, "Current cycle", "absolute adsorption", "Current total potential energy"
    ),
    "gomc-console": Layout(gomc_console, "STEP", "REAL", "TOTAL"),
    "gomc-blk": Layout(
        table("#STEPS   TOT_EN   TOT_DENS\n", "{0:<9} {3:15.8e} {2:15.8e}"),
        *("STEPS", "TOT_DENS", "TOT_EN"),
    ),
    "gomc-free-energy": Layout(
        table("#T = 298(K)\n#Steps  Total_En(kJ/mol)  DelE(L->(0,1))\n", "{0} {3:.10f} {2:.10f}"),
        *("Steps", "DelE(L->(0,1))", "Total_En(kJ/mol)"),
    ),
    "qe-evp": Layout(
        table("#   nfi    time(ps)    Tion(K)    etot\n", "{0:7} {1:13.6E} {2:13.6E} {3:18.8f}"),
        *("time(ps)", "Tion(K)", "etot"),
    ),
    "ase-mdlogger": Layout(
        table(
            "Time[ps]  Etot[eV]  Epot[eV]  Ekin[eV]  T[K]\n", "{1:<10.4f} 1.0 {3:.4f} 2.0 {2:.2f}"
        ),
        *("Time[ps]", "T[K]", "Epot[eV]"),
    ),
    "janus-stats": Layout(
        table(
            "# Step | Real Time [s] | Time [fs] | Epot/N [eV] | T [K]\n",
            "{0:10} 0.5 {1:13.2f} {3:.6e} {2:.3f}",
        ),
        *("Time [fs]", "T [K]", "Epot/N [eV]"),
    ),
    "cassandra-prp": Layout(
        table(
            "# Instantaneous properties\n# MC_STEP   Energy_Total   Nmols\n#   (kJ/mol)-Ext\n",
            "{0:12} {3:17.8E} {2:17.8E}",
        ),
        *("MC_STEP", "Nmols", "Energy_Total"),
    ),
    "ipi": Layout(
        table(
            "# column   1     --> step : The step.\n"
            "# column   2     --> time{picosecond} : Its time.\n"
            "# cols.    3-4   --> pair{kelvin} : Two values.\n",
            "  {0:.8e}  {1:.8e}  {2:.8e}  {3:.8e}  ",
        ),
        *("time{picosecond}", "pair{kelvin}[1]", "pair{kelvin}[2]"),
    ),
}

S, TIME, T, E = [10, 20, 30], [2.5, 5, 7.5], [300.5, 299.25, 301.75], [-12.5, -13.25, -11.75]
ROWS = list(zip(S, T, E, strict=True))
_COLUMNS = {
    "gromacs-log": {"Step": S, "Time": TIME, "Bond": 1, "Proper Dih.": 2, "Density fitting": 3}
    | {"LJ (SR)": 4, "Potential": E, "Temperature": T, "Constr. rmsd": 0.5},
    "amber-mdout": {"NSTEP": S, "TIME(PS)": TIME, "TEMP(K)": T, "1-4 NB": 1.5, "EPtot": E},
    "amber-mden": {"Nsteps": S, "time(ps)": TIME, "Temp": T, "E_pot": E},
    "charmm": {"Step": S, "Time": TIME, "TOTEner": E, "TEMPerature": T}
    | {"VDWaals": -123456.5, "ELEC": -654321.5},
    "vasp-oszicar": {"0": S, "T": T, "E": E, "SK": 0.5},
    "dlpoly-statis": {"0": S, "1": TIME, "2": E, "3": T, "4": 1, "5": 2, "6": 3, "7": 4},
    "raspa2": {"Current cycle": S, "absolute adsorption": T, "Current total potential energy": E}
    | {"molecules": 8, "density": 2.5},
    "gomc-console": {"STEP": S, "TOTAL": E, "REAL": T},
    "gomc-blk": {"STEPS": S, "TOT_EN": E, "TOT_DENS": T},
    "gomc-free-energy": {"Steps": S, "Total_En(kJ/mol)": E, "DelE(L->(0,1))": T},
    "qe-evp": {"nfi": S, "time(ps)": TIME, "Tion(K)": T, "etot": E},
    "ase-mdlogger": {"Time[ps]": TIME, "Etot[eV]": 1, "Epot[eV]": E, "Ekin[eV]": 2, "T[K]": T},
    "janus-stats": {"Step": S, "Real Time [s]": 0.5, "Time [fs]": TIME}
    | {"Epot/N [eV]": E, "T [K]": T},
    "cassandra-prp": {"MC_STEP": S, "Energy_Total": E, "Nmols": T},
    "ipi": {"step": S, "time{picosecond}": TIME, "pair{kelvin}[1]": T, "pair{kelvin}[2]": E},
}

# name: (format, text, columns)
FIXTURES = {
    name: (
        name,
        LAYOUTS[name].write(ROWS),
        {n: values if isinstance(values, list) else [values] * 3 for n, values in columns.items()},
    )
    for name, columns in _COLUMNS.items()
} | {
    "hoomd": (
        "plain",
        "Simulation.timestep  Simulation.tps  pressure\n  10  7265.5  1.5\n  20  7928.5  2.5\n",
        {
            "Simulation.timestep": [10, 20],
            "Simulation.tps": [7265.5, 7928.5],
            "pressure": [1.5, 2.5],
        },
    ),
    "namd-fepout": (
        "namd-fepout",
        "#   STEP   Elec   vdW   dE   dE_avg   Temp   dG\n#   l   l+dl   l   l+dl   E(l+dl)-E(l)\n"
        + fep_window(0, 0.5, [], [(10, 299.5, 1.5), (20, 300.5, 2.5)]),
        {"STEP": [10, 20], "Elec l": [1, 1], "Elec l+dl": [2, 2], "vdW l": [3, 3]}
        | {"vdW l+dl": [4, 4], "dE": [1.5, 2.5], "dE_avg": [5, 5], "Temp": [299.5, 300.5]}
        | {"dG": [6, 6]},
    ),
    "namd-ti": (
        "namd-ti",
        "#TITITLE:  TS  VDW1  AVGVDW1\n#NEW TI WINDOW: LAMBDA 0\n"
        "TI:  10  1.5  1.5\nTI:  20  2.5  2.0\n",
        {"TS": [10, 20], "VDW1": [1.5, 2.5], "AVGVDW1": [1.5, 2]},
    ),
    "openmm-colons": (
        "openmm",
        '#"Step":"Temperature (K)":"Time Remaining"\n10:299.5:--\n20:300.5:1:02:03\nDone\n',
        {"Step": [10, 20], "Temperature (K)": [299.5, 300.5], "Time Remaining": ["--", "1:02:03"]},
    ),
    "lammps-line-format": (
        "lammps-log",
        'LAMMPS (2 Aug 2023)\nthermo_modify format line "step %d: T=%g, P=%8.3f bar"\nrun 10\n'
        "Step Temp Press\nstep 0: T=1.5, P=  -2.000 bar\nstep 10: T=2.5, P=1000.500 bar\n"
        "Loop time of 0.5 on 1 procs\n",
        {"Step": [0, 10], "Temp": [1.5, 2.5], "Press": [-2, 1000.5]},
    ),
    "ave-time-retitled": (
        "lammps-ave-time",
        "# Time-averaged data for fix 1\n# step bins\n# bin g\n"
        "10 2\n1 0.5\n2 1.5\n20 2\n1 2.5\n2 3.5\n",
        {"TimeStep": [10, 20], "g[1]": [0.5, 2.5], "g[2]": [1.5, 3.5]},
    ),
}
