#!/bin/sh
# Makes the outputs in this folder again. Needs `gmx`, `gmx_d` and `lmp`.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
cp "$here"/gromacs/*.mdp "$here"/gromacs/topol.top "$here"/lammps/*.in .
export OMP_NUM_THREADS=1 GMX_MAXBACKUP=-1 GMX_NO_QUOTES=1

# Copies outputs without the lines that name the machine.
keep() {
    folder=$1
    shift
    for file; do
        grep -vE "$work|^(Host|Hardware detected on host)" "$file" >"$here/$folder/$file"
    done
}

gmx solvate -cs spc216 -box 1.9 -p topol.top -o water.gro
gmx grompp -f em.mdp -c water.gro -o em
gmx mdrun -nt 1 -deffnm em
gmx grompp -f md.mdp -c em.gro -o md
gmx_d mdrun -nt 1 -s md -deffnm double -nsteps 20
gmx mdrun -nt 1 -deffnm md -nsteps 60
gmx mdrun -nt 1 -deffnm md -cpi md.cpt
seq 12 | gmx energy -f md.edr -dp -o energy.xvg | sed -n '/^Energy  /,$p' >averages.txt
printf 'LJ-(SR)\nCoulomb-(SR)\n' | gmx energy -f md.edr -sum -o sum.xvg
keep gromacs em.log md.log energy.xvg sum.xvg averages.txt
cp md.edr double.edr "$here/gromacs"

lmp -in stages.in -log stages.log -screen stages.screen
keep lammps stages.log stages.screen thermo.dat mean.dat
