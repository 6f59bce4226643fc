"""Private: many scenarios, on local processes or Dask."""
