// Finds the inequalities that a relaxation's points violate.
#include <cmath>

#include "params/sdp.hpp"
#include "solvers/sdp/floats.hpp"

namespace maxdpll::sdp {
namespace {

// Beyond the index of any lane.
constexpr float kNoLane = 1e6F;

template <class Inequality>
void add_worst(std::vector<Violated<Inequality>>& found, int most, int points,
               std::vector<Inequality>& all) {
  most = std::clamp(kMostPerPoint * points - count_of(all), 0, most);
  if (count_of(found) > most) {
    std::nth_element(found.begin(), found.begin() + most, found.end(),
                     [](const auto& a, const auto& b) { return a.depth > b.depth; });
    found.resize(most);
  }
  std::vector<Inequality> added;
  added.reserve(found.size());
  for (const auto& each : found) added.push_back(each.inequality);
  merge_into(all, added);
}

}  // namespace

// Keeps, for each pair i < j, the third corner that is violated most.
template <int Bytes>
MAXDPLL_VECTORISED void Relaxation::find_violated() {
  using F = Floats<Bytes>;
  using Vector = typename F::Vector;
  float* const inner = products_.data();
  const int size = form_->signs, stride = stride_;
  Vector lane = {};
  for (int k = 0; k < F::kLanes; ++k) lane[k] = static_cast<float>(k);
  for (int i = 0; i < size; ++i) {
    for (int j = i + 1; j + 1 < size; ++j) {
      const float ij = inner[i * stride + j];
      Vector worst = {}, where = {};
      for (int k = (j + 1) / F::kLanes * F::kLanes; k < size; k += F::kLanes) {
        const Vector ik = F::at(inner + i * stride + k), jk = F::at(inner + j * stride + k);
        const Vector sum = ik + jk, difference = ik - jk, corner = lane + static_cast<float>(k);
        const Vector alike = ij - (sum > -sum ? sum : -sum);
        const Vector unlike = -ij - (difference > -difference ? difference : -difference);
        Vector value = alike < unlike ? alike : unlike;
        // Only corners after j count, and no lane past the last sign.
        value = (corner - static_cast<float>(j)) * (static_cast<float>(size) - corner) > 0
                    ? value
                    : Vector{};
        where = value < worst ? corner : where;
        worst = value < worst ? value : worst;
      }
      const float least = F::least(worst);
      if (!(least < -1 - kLeastViolation)) continue;
      const int k = static_cast<int>(F::least(worst == least ? where : Vector{} + kNoLane));
      const float ik = inner[i * stride + k], jk = inner[j * stride + k];
      const std::int8_t sign = ij - std::abs(ik + jk) < -ij - std::abs(ik - jk) ? 1 : -1;
      const Triangle triangle{static_cast<std::int16_t>(i),
                              static_cast<std::int16_t>(j),
                              static_cast<std::int16_t>(k),
                              sign,
                              static_cast<std::int8_t>(ik + sign * jk > 0 ? -1 : 1),
                              0,
                              0};
      violated_.push_back({triangle, -1 - least});
    }
  }
}

// Each corner in turn gives way to the point that shortens the corners' sum most. Those past the
// `given` are chosen that way first. Returns the square of the sum's length.
template <int Bytes>
MAXDPLL_VECTORISED float Relaxation::tighten(Pentagon& pentagon, int given) {
  using F = Floats<Bytes>;
  using Vector = typename F::Vector;
  constexpr int kCorners = Pentagon::kCorners, kMostMoves = kMovesPerCorner * kCorners;
  const int size = form_->signs, stride = stride_;
  // Each point's product with the corners' sum, and whether it may become a corner. The second
  // also masks the padding and the slack points.
  alignas(64) float overlaps[kMostPoints], is_open[kMostPoints];
  for (int k = 0; k < stride; ++k) overlaps[k] = 0, is_open[k] = k < size;
  const auto shift = [&](Lit corner, float direction) {
    const float factor = is_positive(corner) ? direction : -direction;
    float* const row = products_.data() + var_of(corner) * stride;
    for (int k = 0; k < stride; k += F::kLanes) F::at(overlaps + k) += factor * F::at(row + k);
    is_open[var_of(corner)] = direction < 0;
  };
  auto& corners = pentagon.corners;
  for (int at = 0; at < given; ++at) shift(corners[at], 1);
  Vector lane = {};
  for (int k = 0; k < F::kLanes; ++k) lane[k] = static_cast<float>(k);
  int move = given;
  for (int unchanged = 0; unchanged < kCorners - 1 && move < kMostMoves; ++move) {
    std::int16_t& corner = corners[move % kCorners];
    if (move >= kCorners) shift(corner, -1);
    Vector least = Vector{} + 1, where = {};
    for (int k = 0; k < stride; k += F::kLanes) {
      const Vector overlap = F::at(overlaps + k);
      const Vector value = F::at(is_open + k) > 0 ? -(overlap * overlap) : Vector{} + 1;
      where = value < least ? lane + static_cast<float>(k) : where;
      least = value < least ? value : least;
    }
    const float found = F::least(least == F::least(least) ? where : Vector{} + kNoLane);
    const int best = found < static_cast<float>(size) ? static_cast<int>(found) : 0;
    const Lit chosen = literal_of(best, overlaps[best] < 0);
    unchanged = move >= kCorners && chosen == corner ? unchanged + 1 : 0;
    shift(corner = static_cast<std::int16_t>(chosen), 1);
  }
  meter_.spend((move + 2) * (15 + stride / 4));
  float square = 0;
  for (Lit corner : corners)
    square += is_positive(corner) ? overlaps[var_of(corner)] : -overlaps[var_of(corner)];
  return square;
}

// They are grown from the triangles and pentagons in use.
void Relaxation::add_pentagons() {
  if (triangles.empty() || form_->signs < 2 * Pentagon::kCorners) return;
  // `tighten` reads whole rows, so the lower half is filled in.
  float* const inner = products_.data();
  for (int i = 0; i < size_; ++i)
    for (int j = 0; j < i; ++j) inner[i * stride_ + j] = inner[j * stride_ + i];
  std::vector<Violated<Pentagon>> found;
  for (int tries = static_cast<int>(kTriesPerPoint * size_); tries > 0; --tries) {
    Pentagon next{};
    int given = 4;
    if (const int seed = random_.below(count_of(triangles) + count_of(pentagons));
        seed < count_of(triangles)) {
      const Triangle& triangle = triangles[seed];
      const Lit corners[] = {literal_of(triangle.i, true), literal_of(triangle.j, triangle.ij > 0),
                             literal_of(triangle.k, triangle.ik > 0)};
      std::copy_n(corners, 3, next.corners.begin());
    } else {
      next.corners = pentagons[seed - triangles.size()].corners;
      std::rotate(next.corners.begin(), next.corners.begin() + random_.below(Pentagon::kCorners),
                  next.corners.end());
    }
    // Left to itself, the fourth would lead back to the seed.
    next.corners[3] = static_cast<std::int16_t>(random_.below(2 * form_->signs));
    for (int at = 0; at < 3; ++at)
      if (var_of(next.corners[at]) == var_of(next.corners[3])) given = 3;
    const float square = with_vectors([&](auto bytes) { return tighten<bytes()>(next, given); });
    const float depth = 1 - square;
    next.normalise();
    const auto is_same_point = [](Lit a, Lit b) { return var_of(a) == var_of(b); };
    const bool is_proper = std::adjacent_find(next.corners.begin(), next.corners.end(),
                                              is_same_point) == next.corners.end();
    if (depth > kLeastPentagonViolation && is_proper) found.push_back({next, depth});
  }
  add_worst(found, static_cast<int>(kNewPentagonsPerPoint * size_), size_, pentagons);
  meter_.spend(size_ * size_ / 2 + 20 * pentagons.size() + 100 * found.size());
}

void Relaxation::separate() {
  const auto is_idle = [&](const auto& each) {
    return !(each.multiplier > 0) && !(each.mean > kIdleMean * penalty_);
  };
  triangles.erase(std::remove_if(triangles.begin(), triangles.end(), is_idle), triangles.end());
  pentagons.erase(std::remove_if(pentagons.begin(), pentagons.end(), is_idle), pentagons.end());
  violated_.clear();
  with_vectors([&](auto bytes) { find_violated<bytes()>(); });
  const auto is_deep = [](const Violated<Triangle>& each) { return each.depth > kDeepViolation; };
  if (std::count_if(violated_.begin(), violated_.end(), is_deep) < kFewDeepPerPoint * size_)
    add_pentagons();
  add_worst(violated_, kNewTrianglesPerPoint * size_, size_, triangles);
  meter_.spend(size_ * size_ * (10 + size_ / 16) + 10 * triangles.size());
}

}  // namespace maxdpll::sdp
