// The methods for packings.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll::clique {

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
bool fits_pieces(const Formula<W>& formula, Meter& meter);
template <class W>
std::unique_ptr<Subsolver<W>> make_pieces(Context<W>& context);

}  // namespace maxdpll::clique
