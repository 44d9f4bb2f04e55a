"""A Nengo backend that runs many trials side by side.

`lowering` turns Nengo's operators into a `program`, which an `engine` runs: compiled
instructions in the `kernel`, and Python in between. `simulator` and `backend` drive engines.
"""
