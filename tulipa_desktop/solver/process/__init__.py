"""The child process in which HiGHS runs."""
