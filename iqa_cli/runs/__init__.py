"""Many pairs: their order, threads or a Dask cluster, shards, and resuming."""
