"""Stop a simulator at a precision: the modules `openmm`, `ase`, `lammps` and `simpy`.

Each imports its simulator at first use, and names the extra to install if that is missing.
"""
