"""The formats that come with steadyrun. Each `Format` that a file here names is registered."""
