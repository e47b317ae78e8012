"""A data centre sells spare capacity to the bids in bids.csv. It needs PySCIPOpt."""

from pathlib import Path

from maxdpll_backend.adapters import auctions, crosscheck
from maxdpll_backend.adapters.modelling import any_of, at_most

bids = auctions.read_csv(Path(__file__).with_name("bids.csv"))
terms = {"supply": {"gpu": 6, "cpu": 32, "disk": 8}, "reserve": {"gpu": 100}}

sale = auctions.solve(bids, payments=True, **terms)
print(f"{sale.status}: the winning bids total {sale.revenue}")
for bidder in dict.fromkeys(bid.bidder for bid in sale.winners):
    offered = sum(bid.price for bid in sale.winners if bid.bidder == bidder)
    print(f"  {bidder} bid {offered:.2f} and pays {sale.payments[bidder]:.2f}")


def with_two_customers(bids):
    """Support can take on only two."""
    model = auctions.to_model(bids, **terms)
    customers = [
        any_of(model[at] for at, bid in enumerate(bids) if bid.bidder == bidder)
        for bidder in dict.fromkeys(bid.bidder for bid in bids)
    ]
    model.add(at_most(2, customers), label="two customers")
    return model


model = with_two_customers(bids)
result = model.solve()
winners = [bid for at, bid in enumerate(bids) if result[at]]
print(f"With two customers, the winning bids total {sum(bid.price for bid in winners)}")
for bidder in dict.fromkeys(bid.bidder for bid in winners):
    # Under a side constraint too, a winner pays what the others lose by that win.
    without = with_two_customers([bid for bid in bids if bid.bidder != bidder]).solve()
    offered = sum(bid.price for bid in winners if bid.bidder == bidder)
    payment = without.objective - (result.objective - offered)
    print(f"  {bidder} bid {offered:.2f} and pays {payment:.2f}")

print("RC2 and SCIP:", crosscheck(model, ["maxdpll", "rc2", "scip"]).verdict)
