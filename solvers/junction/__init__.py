"""The reference solver: message passing on sparse tables over a clique tree of MRF(G, 0).

A `Plan` joins the players' masks in a binary tree. `Passing` runs it, and records which pair of input rows gave
each output row. That record, the `Circuit`, is all that counting, enumerating and sampling need.
"""
