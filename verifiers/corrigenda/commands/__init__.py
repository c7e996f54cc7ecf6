"""One module a command, each with `SUMMARY`, `add_arguments(parser)` and `run(arguments)`.

All of them are imported for `--help`, so they import anything heavy inside `run`.
"""
