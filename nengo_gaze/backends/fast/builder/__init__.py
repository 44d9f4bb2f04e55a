"""Turns the operators of Nengo's builder into a program: `lowering` leads, and `program` packs."""
