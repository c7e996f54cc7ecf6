"""Claims whose truth is known by construction. A verdict on one may be weak, and must never be wrong.

`families/` has the models, `changes.py` the transformations that keep the truth, `cases.py` turns both into
claim files, and `trial.py` checks those. `python -m generated --help` describes a long run.
"""
