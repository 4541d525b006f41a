# Blocks too small for the quasi-cyclic decoder.
12 4 7
3 4 2 -1 0 4 -1 1 2 3 -1 6
6 0 -1 0 2 1 0 -1 6 -1 2 3
2 -1 4 1 2 -1 0 3 -1 2 2 2
-1 0 5 5 -1 2 4 1 4 2 3 -1
