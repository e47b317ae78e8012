"""The fewest characters of Les Misérables who take part in every meeting, within a budget.

It draws them to vertex_cover.png, and needs matplotlib and PySCIPOpt.
"""

import networkx as nx
from matplotlib.figure import Figure

from maxdpll_backend.adapters import crosscheck, graphs

graph = nx.les_miserables_graph()  # Knuth's count of the chapters that two characters share
fee = dict(graph.degree(weight="weight"))
budget = 1340

free = graphs.min_vertex_cover(graph)
print(f"With no budget: {free.value} of {len(graph)} characters")

model = graphs.to_model(graph, "cover")
spent = sum(fee[name] * model[name] for name in graph)
model.add(spent <= budget, label="the budget")
result = model.solve()
print(f"Within {budget}: {result.objective} characters for {result[spent]}, {result.status}")
print("RC2 and SCIP:", crosscheck(model, ["maxdpll", "rc2", "scip"]).verdict)

figure = Figure(figsize=(12, 9), layout="tight")
axes = figure.subplots()
colours = ["orange" if result[name] else "lightgrey" for name in graph]
positions = nx.spring_layout(graph, k=0.9, weight=None, seed=4, iterations=300)
nx.draw_networkx(graph, positions, ax=axes, node_color=colours, edge_color="silver", font_size=7)
axes.set_title(f"Every edge touches one of {result.objective} orange nodes")
axes.set_axis_off()
figure.savefig("vertex_cover.png")
