\ pdist order: x1 x2 x3 x4 x5 x6
Maximize
 + 0 x5 - 1 x1 + 3 x2 - 1 x3
Subject To
 x4: + 2 x1 - 1 x2 - 1 x3 >= -1
 + 2 x1 - 2 x2 + 1 x3 - 2 x5 = -4
 x6: - 1 x1 >= -2
End
