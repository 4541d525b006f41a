# A dual-diagonal code whose first block column is not sent.
10 5 17
8 12 -1 12 -1 1 0 -1 -1 -1
13 -1 10 5 9 -1 0 0 -1 -1
-1 10 9 -1 8 0 -1 0 0 -1
4 13 -1 4 -1 -1 -1 -1 0 0
0 -1 15 -1 7 1 -1 -1 -1 0
0 1 1 1 1 1 1 1 1 1
