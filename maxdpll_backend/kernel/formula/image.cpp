#include "formula/image.hpp"

#include "util/random.hpp"

namespace maxdpll {
namespace {

// Raise it when the image changes, or what any method means by a literal of a cube.
constexpr int kCubeVersion = 2;

// Calls put(number) with all that makes up the formula. No number is negative.
template <class W, class Put>
void for_each_number(const Formula<W>& formula, Put put) {
  const auto put_weight = [&](W weight) { put(weight == kHard<W> ? 0 : Wide{weight} + 1); };
  put(kCubeVersion);
  put(formula.variables);
  put_weight(formula.constant);
  for (const ClauseList* list : {&formula.clauses, &formula.groups}) {
    put(list->size());
    for (int index = 0; index < list->size(); ++index) {
      put((*list)[index].size());
      for (Lit literal : (*list)[index]) put(literal);
    }
  }
  for (W weight : formula.weights) put_weight(weight);
  put(formula.rows.size());
  for (const Row& row : formula.rows) {
    put(row.bound);
    put(row.terms.size());
    for (const Term& term : row.terms) put(term.literal), put(term.coefficient);
  }
}

// Seven bits to a byte, the lowest first. The eighth says that more follow.
void append_number(Wide number, std::string& image) {
  for (; number >= 128; number >>= 7) image.push_back(static_cast<char>((number & 127) | 128));
  image.push_back(static_cast<char>(number));
}

class ImageReader {
 public:
  ImageReader(Span<std::uint8_t> image, Meter& meter)
      : next_(image.begin()), end_(image.end()), meter_(meter) {}

  Formula<Wide> read() {
    if (number() != kCubeVersion)
      throw std::invalid_argument("the formula comes from another version of maxdpll-backend");
    formula_.variables = below(1 << 30);
    formula_.constant = weight();
    read_list(formula_.clauses);
    read_list(formula_.groups);
    for (int index = 0; index < formula_.clauses.size(); ++index)
      formula_.weights.push_back(weight());
    for (int left = count(); left > 0; --left) read_row(formula_.rows.emplace_back());
    require(number() == fingerprint_of(formula_) && next_ == end_);
    return std::move(formula_);
  }

 private:
  static void require(bool is_sound) {
    if (!is_sound) throw std::invalid_argument("the formula was damaged on its way");
  }
  Wide number() {
    meter_.spend(10);
    Wide value = 0;
    for (int shift = 0;; shift += 7) {
      require(next_ != end_ && shift < 126);
      value |= Wide{*next_ & 127} << shift;
      if (*next_++ < 128) return value;
    }
  }
  int below(Wide limit) {
    const Wide value = number();
    require(value < limit);
    return static_cast<int>(value);
  }
  int count() { return below(ClauseList::kMaxItems); }
  Lit literal() { return below(2 * Wide{formula_.variables}); }
  Wide weight() {
    const Wide value = number();
    return value == 0 ? kHard<Wide> : value - 1;
  }
  void read_list(ClauseList& list) {
    for (int clauses = count(); clauses > 0; --clauses) {
      for (int left = count(); left > 0; --left) list.push_literal(literal());
      list.end_clause();
    }
  }
  void read_row(Row& row) {
    row.bound = number();
    for (int left = count(); left > 0; --left) row.terms.push_back({literal(), number()});
  }

  const std::uint8_t *next_, *const end_;
  Meter& meter_;
  Formula<Wide> formula_;
};

}  // namespace

template <class W>
std::uint64_t fingerprint_of(const Formula<W>& formula) {
  std::uint64_t hash = 0;
  for_each_number(formula, [&](Wide number) {
    hash = Random(hash ^ static_cast<std::uint64_t>(number)).next();
    if (number >> 64) hash = Random(~hash ^ static_cast<std::uint64_t>(number >> 64)).next();
  });
  return hash;
}

std::string image_of(const Formula<Wide>& formula) {
  std::string image;
  for_each_number(formula, [&](Wide number) { append_number(number, image); });
  append_number(fingerprint_of(formula), image);
  return image;
}

Formula<Wide> formula_from(Span<std::uint8_t> image, Meter& meter) {
  return ImageReader(image, meter).read();
}

template std::uint64_t fingerprint_of(const Formula<Narrow>&);
template std::uint64_t fingerprint_of(const Formula<Wide>&);

}  // namespace maxdpll
