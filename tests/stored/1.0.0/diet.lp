\ The original minimises, so this objective is its negative.
Maximize
 - 2 bread - 3 milk
Subject To
 energy: + 1 bread + 1 milk >= 4
 protein: + 1 bread + 3 milk >= 6
End
