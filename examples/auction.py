"""A data centre sells spare capacity to the bids in bids.csv. It needs PySCIPOpt."""

from pathlib import Path

from maxdpll_backend.adapters import auctions, crosscheck
from maxdpll_backend.adapters.modelling import any_of, at_most

bids = auctions.read_csv(Path(__file__).with_name("bids.csv"))
terms = {"supply": {"gpu": 6, "cpu": 32, "disk": 8}, "reserve": {"gpu": 100}}


def show_payments(sale):
    for bidder in dict.fromkeys(bid.bidder for bid in sale.winners):
        offered = sum(bid.price for bid in sale.winners if bid.bidder == bidder)
        print(f"  {bidder} bid {offered:.2f} and pays {sale.payments[bidder]:.2f}")


sale = auctions.solve(bids, payments=True, **terms)
print(f"{sale.status}: the winning bids total {sale.revenue}")
show_payments(sale)

# Support can take on only two customers.
model = auctions.to_model(bids, **terms)
customers = [
    any_of(model[at] for at, bid in enumerate(bids) if bid.bidder == bidder)
    for bidder in dict.fromkeys(bid.bidder for bid in bids)
]
model.add(at_most(2, customers), label="two customers")
sale = auctions.solve(model, payments=True)
print(f"With two customers, the winning bids total {sale.revenue}")
show_payments(sale)

print("RC2 and SCIP:", crosscheck(model, ["maxdpll", "rc2", "scip"]).verdict)
