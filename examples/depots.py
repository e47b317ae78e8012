"""Which depots to open and how many vans each gets, by way of an MPS file. It draws the search."""

import numpy as np

from maxdpll_backend.adapters import Model, export, read_model

SITES, SHOPS, VAN_LOAD = 6, 20, 25
x, y = np.arange(SITES + SHOPS) * 37 % 101, np.arange(SITES + SHOPS) ** 2 * 11 % 97
distance = abs(x[:SITES, None] - x[SITES:]) + abs(y[:SITES, None] - y[SITES:])
demand = 3 + np.arange(SHOPS) * 5 % 9

model = Model()
is_open, vans = model.array("open", SITES), model.array("vans", SITES, 0, 4)
serves = model.array("serves", (SITES, SHOPS))
model.add(serves.sum(axis=0) == 1, label="served")
model.add(serves <= is_open[:, None], label="open")
model.add(serves @ demand <= VAN_LOAD * vans, label="vans")
model.minimize(90 * is_open.sum() + 40 * vans.sum() + (distance * serves).sum())

result = model.solve()
print(f"{result.status}: {result.objective}, with vans {result[vans].tolist()}")
result.plot().figure.savefig("depots.png")

export(model, "depots.mps")
print("HiGHS, from the file:", read_model("depots.mps").solve("highs").objective)
