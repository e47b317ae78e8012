"""Exams in slots and rooms: no class sits two at once, and each likes a day between two."""

import itertools

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import all_different, maximum, table

CLASSES = [["maths", "physics", "chemistry"], ["maths", "history", "art"], ["art", "physics"]]
HALL_IS_FREE = [0, 3, 4]

model = Model()
day = {exam: model.int_var(exam, 0, 6) for exam in dict.fromkeys(itertools.chain(*CLASSES))}
room = model.choice("room for maths", ["hall", "gym"])

for exams in CLASSES:
    model.add(all_different(day[exam] for exam in exams))
    for one, other in itertools.combinations(exams, 2):
        model.add(abs(day[one] - day[other]) >= 2, weight=2, label=f"{one} and {other} are close")
model.add(table([day["maths"], room], [(2, "gym"), *((each, "hall") for each in HALL_IS_FREE)]))
model.add(room == "hall", weight=1, label="maths is in the gym")
model.minimize(maximum(day))

result = model.solve()
print(result)
