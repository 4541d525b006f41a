# Tanner's (155, 64) code, of distance 20. Block (r, c) is shifted by 5^r x 2^c mod 31, and two of
# the 93 rows depend on the others. The first line is: block columns, block rows, Z.
5 3 31
 1  2  4  8 16
 5 10 20  9 18
25 19  7 14 28
