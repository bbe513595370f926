\ pdist order: good.run good.service worn.run worn.repair broken.wait broken.replace
Maximize
 objective_value + 0 good.run + 0 worn.run + 0 broken.wait
Subject To
 objective_row: + 1713 good.service + 5740 worn.repair - 3390 broken.replace - 605 objective_value = -23000
 - 19 good.service + 90 worn.repair + 90 broken.replace - 55 good.run = -100
 - 72 good.service - 290 worn.repair + 810 broken.replace - 605 worn.run = -2000
 - 324 good.service - 1305 worn.repair - 2405 broken.replace - 605 broken.wait = -15050
Bounds
 objective_value free
End
