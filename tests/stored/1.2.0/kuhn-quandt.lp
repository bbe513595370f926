\ pdist gen kuhn-quandt --size 4x4 --seed 1
Maximize
 + 1 x1 + 1 x2 + 1 x3 + 1 x4
Subject To
 x5: - 981 x1 - 91 x2 - 499 x3 - 221 x4 >= -10000
 x6: - 347 x1 - 88 x2 - 75 x3 - 418 x4 >= -10000
 x7: - 423 x1 - 751 x2 - 905 x3 - 844 x4 >= -10000
 x8: - 164 x1 - 156 x2 - 957 x3 - 822 x4 >= -10000
End
