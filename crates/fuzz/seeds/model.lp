Minimize
 obj: x + [ x ^ 2 + 2 x * y ] / 2
Subject To
 c: x + y >= 1
Bounds
 x <= inf
Generals
 y
End
