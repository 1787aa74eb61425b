"""Solving a study: one run from check to result, a rolling horizon, the job queue and the cluster."""
