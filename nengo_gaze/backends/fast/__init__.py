"""A Nengo backend that runs many trials side by side.

`builder` turns Nengo's operators into a program, and `runtime` runs it, with `routines` for what
few networks need. `simulator` drives it as Nengo's simulator does, and `backend` for a table.
"""
