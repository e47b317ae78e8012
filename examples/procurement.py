"""Buying computers at least cost, and what each supplier is paid under a side constraint."""

from maxdpll_backend.adapters import auctions
from maxdpll_backend.adapters.auctions import Bid

DEMAND = {"laptop": 30, "screen": 20}
OFFERS = [
    Bid("Acme", {"laptop": 20}, 9_000),
    Bid("Birch", {"laptop": 10, "screen": 10}, 6_200, xor=True),
    Bid("Birch", {"laptop": 30, "screen": 20}, 18_500, xor=True),
    Bid("Cobalt", {"screen": 10}, 1_400),
    Bid("Dune", {"laptop": 10, "screen": 20}, 8_300),
]

result = auctions.procure(OFFERS, DEMAND)
print(f"{result.cost} from", *(offer.bidder for offer in result.winners))

model = auctions.to_model(OFFERS, demand=DEMAND)
model.add(sum(model[at] for at in range(len(OFFERS))) <= 2, label="two contracts at most")
result = auctions.procure(model, payments=True)
print(f"With two contracts, {result.cost}. The payments are {result.payments}.")
