"""Linear and mixed-integer programs: the only place that imports HiGHS."""
