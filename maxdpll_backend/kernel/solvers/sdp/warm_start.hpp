// Carries a node's points and multipliers down to its children, which have fewer variables.
#pragma once

#include <algorithm>
#include <cmath>

#include "params/sdp.hpp"
#include "solvers/sdp/relaxation.hpp"
#include "util/random.hpp"

namespace maxdpll::sdp {

struct WarmStart {
  std::vector<Var> variables;  // ascending; point i + 1 belongs to variables[i]
  std::vector<Point> points;
  std::vector<Triangle> triangles;
  std::vector<Pentagon> pentagons;
  std::vector<double> row_multipliers, clause_multipliers;
};

inline void start_at_random(Relaxation& relaxation, int size) {
  Random random;
  relaxation.triangles.clear();
  relaxation.pentagons.clear();
  relaxation.points.resize(size);
  const float length = 1 / std::sqrt(static_cast<float>(kRank));
  for (Point& point : relaxation.points)
    for (float& coordinate : point.at) coordinate = random.below(2) ? length : -length;
}

// A variable that has been assigned since merges with point 0, or with its opposite.
inline void start_from(const WarmStart& parent, const std::vector<Var>& variables,
                       const Model& values, Relaxation& relaxation) {
  struct Corner {
    int point, sign;
  };
  std::vector<Corner> moved{{0, 1}};
  relaxation.points.assign(1, parent.points[0]);
  for (std::size_t i = 0; i < parent.variables.size(); ++i) {
    const int next = count_of(relaxation.points);
    if (next <= count_of(variables) && variables[next - 1] == parent.variables[i]) {
      moved.push_back({next, 1});
      relaxation.points.push_back(parent.points[i + 1]);
    } else {
      moved.push_back({0, values[parent.variables[i]] ? 1 : -1});
    }
  }
  const auto slack_points = parent.points.begin() + 1 + parent.variables.size();
  relaxation.points.insert(relaxation.points.end(), slack_points, parent.points.end());

  std::vector<Triangle>& triangles = relaxation.triangles;
  triangles.clear();
  std::vector<Triangle> displaced;
  for (const Triangle& old : parent.triangles) {
    Corner a = moved[old.i], b = moved[old.j], c = moved[old.k];
    b.sign *= old.ij;
    c.sign *= old.ik;
    if (c.point == 0) std::swap(b, c);
    if (b.point == 0) std::swap(a, b);
    if (b.point == 0 || c.point == 0) continue;
    const bool keeps_order = a.point > 0 || old.i == 0;
    (keeps_order ? triangles : displaced)
        .push_back({static_cast<std::int16_t>(a.point), static_cast<std::int16_t>(b.point),
                    static_cast<std::int16_t>(c.point), static_cast<std::int8_t>(a.sign * b.sign),
                    static_cast<std::int8_t>(a.sign * c.sign), old.multiplier, old.mean});
  }
  std::vector<Pentagon> pentagons;
  for (Pentagon each : parent.pentagons) {
    for (std::int16_t& corner : each.corners) {
      const Corner now = moved[var_of(corner)];
      corner =
          static_cast<std::int16_t>(literal_of(now.point, (now.sign > 0) == is_positive(corner)));
    }
    each.normalise();
    const auto [a, b, c, d, e] = each.corners;
    if (var_of(b) > 0) pentagons.push_back(each);
    // Two corners that cancel leave a triangle.
    if (b == negated(a) && var_of(c) > 0) {
      const auto sign = [first = c](Lit other) {
        return static_cast<std::int8_t>(1 - 2 * ((first ^ other) & 1));
      };
      displaced.push_back(
          {static_cast<std::int16_t>(var_of(c)), static_cast<std::int16_t>(var_of(d)),
           static_cast<std::int16_t>(var_of(e)), sign(d), sign(e), each.multiplier, each.mean});
    }
  }
  relaxation.pentagons.clear();
  merge_into(relaxation.pentagons, pentagons);
  merge_into(triangles, displaced);
}

}  // namespace maxdpll::sdp
