"""What networkx lists for `backend="maxdpll"`.

Every `import networkx` loads this, so it stands outside the package and imports nothing.
"""

_EXACT = "The answer is exact, so it can take far longer than the estimate."
_PARAMETERS = {
    "time_limit, work_limit : float, optional": "Return the best answer so far after this much.",
    "gap : float, optional": "Return an answer that is proven within this share of the best.",
    "seed : int, optional": "Changes the choices that are made at random.",
}


def backend_info() -> dict[str, object]:
    notes = {
        "large_clique_size": _EXACT,
        "max_clique": _EXACT,
        "max_weight_clique": "Weights may be floats, Decimals or Fractions too.",
        "maximum_independent_set": _EXACT,
        "min_weighted_vertex_cover": _EXACT,
    }
    return {
        "backend_name": "maxdpll",
        "project": "maxdpll-backend",
        "package": "maxdpll_backend",
        "short_summary": "Exact cliques, covers and independent sets.",
        "functions": {
            name: {"additional_docs": note, "additional_parameters": _PARAMETERS}
            for name, note in notes.items()
        },
    }
