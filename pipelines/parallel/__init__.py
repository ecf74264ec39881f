"""Using the cores and the memory of this machine, or a Dask cluster."""
