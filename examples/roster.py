"""Two weeks of shifts, with a price for each night too many. Then one price changes."""

from maxdpll_backend.adapters import Model

PEOPLE, DAYS = ["Ada", "Bo", "Cleo", "Dev", "Eli"], 14
NEEDED = {"early": 2, "night": 1}

model = Model()
shift = model.array("shift", (len(PEOPLE), DAYS), values=["early", "night", "off"])

for kind, count in NEEDED.items():
    model.add((shift == kind).sum(axis=0) == count, label=f"staff for {kind} shifts")
model.add((shift[:, :-1] == "night") >> (shift[:, 1:] != "early"), label="rest after a night")
model.add((shift != "off").sum(axis=1) <= 9, label="nine shifts at most")

few_nights = [
    model.add((own == "night").sum() <= 2, weight=3 + at, label=person, per_unit=True)
    for at, (person, own) in enumerate(zip(PEOPLE, shift, strict=True))
]

print(model)
result = model.solve()
for person, own in zip(PEOPLE, result[shift], strict=True):
    print(f"{person:5}", *(each[0] for each in own))
print("Nights too many:", dict(zip(result.violated, result.missed, strict=True)))

few_nights[0].weight = 10
result = model.solve()
print("If Ada minds more:", dict(zip(result.violated, result.missed, strict=True)))
