"""The paths under which stored pickles look for classes that now live in `steadyrun.formats`."""
