"""GLPK in a process of its own: it looks for no Ctrl-C, and aborts where others raise.

Run as a script, it reads a pickled model and writes a pickled (status, point).
"""

import os
import pickle
import sys
import time

if __name__ == "__main__":
    from cvxopt import glpk, matrix, spmatrix

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    cost, blocks, integer, stop_at = pickle.load(sys.stdin.buffer)
    arguments = [matrix(cost, tc="d")]
    for values, rows, columns, rhs in blocks:
        size = (len(rhs), len(cost))
        arguments += [spmatrix(values, rows, columns, size), matrix(rhs, (len(rhs), 1), "d")]
    milliseconds = int(min(max(1000 * (stop_at - time.time()), 1), 2**31 - 1))
    options = {"msg_lev": "GLP_MSG_OFF", "tm_lim": milliseconds}
    status, point = glpk.ilp(*arguments, set(integer), set(), options=options)
    with answers:
        pickle.dump((status, None if point is None else list(point)), answers)
