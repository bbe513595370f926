Maximize
 - 1 x1 + 3 x2 - 1 x3
Subject To
 x4: + 2 x1 - 1 x2 - 1 x3 >= -1
 x5: + 1 x1 - 1 x2 >= -2
 x6: - 1 x1 >= -2
End
