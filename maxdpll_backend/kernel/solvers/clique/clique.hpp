// The methods for packings.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::clique {

Bid bid_for_annealing(const Standing& now);
Bid bid_for_colouring(const Standing& now);
Bid bid_for_planted(const Standing& now);
Bid bid_for_reductions(const Standing& now);

template <class W>
bool fits_annealing(const Formula<W>& formula, Meter& meter);
template <class W>
std::unique_ptr<Subsolver<W>> make_annealing(Context<W>& context);

template <class W>
bool fits_colouring(const Formula<W>& formula, Meter& meter);
template <class W>
std::unique_ptr<Brancher<W>> make_colouring(Context<W>& context);

template <class W>
bool fits_planted(const Formula<W>& formula, Meter& meter);
template <class W>
std::unique_ptr<Subsolver<W>> make_planted(Context<W>& context);

template <class W>
bool fits_reductions(const Formula<W>& formula, Meter& meter);
template <class W>
std::unique_ptr<Subsolver<W>> make_reductions(Context<W>& context);

}  // namespace maxdpll::clique
