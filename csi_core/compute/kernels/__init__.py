"""The inner loops, compiled by Numba when they are first called.

They release the interpreter lock, allocate nothing and add in a fixed order, so a result does
not depend on how the users are shared among blocks or threads. A sparse matrix arrives as
`starts` and `members` (see `Rows`). Indices are unsigned because Numba tests every signed index
for wrap-around, which also stops it from using vector instructions.
"""
