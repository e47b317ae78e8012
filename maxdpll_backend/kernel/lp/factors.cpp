#include "lp/factors.hpp"

namespace maxdpll::lp {

void Triangle::transpose(const Triangle& other) {
  starts.assign(other.size() + 2, 0);
  for (const Link& link : other.links) ++starts[link.index + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  links.resize(other.links.size());
  for (const Link& link : other.links)
    links[starts[link.index + 1]++] = {link.source, link.index, link.value};
  starts.pop_back();
}

void Factors::renumber() {
  for (Link& link : l_columns.links) {
    link.index = row_order[link.index];
    link.value *= reciprocals[link.index];
  }
  for (Link& link : u_rows.links) link.index = column_order[link.index];
  l_rows.transpose(l_columns);
  u_columns.transpose(u_rows);
}

}  // namespace maxdpll::lp
