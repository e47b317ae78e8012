// The text of a proof: words, numbers and literals, and the count of its constraints.
#pragma once

#include <charconv>
#include <cstring>
#include <functional>
#include <string_view>

#include "params/proof.hpp"
#include "proof/forward.hpp"

namespace maxdpll::proof {

class Writer {
 public:
  using Sink = std::function<void(std::string_view)>;

  // The sink does not throw. Variables past those with `names` are `prefix` and a number.
  Writer(Sink sink, const std::vector<std::string>& names, std::string prefix);
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  // Each word or number gets a blank after it.
  Writer& operator<<(std::string_view word) { return text(word).put(' '); }
  Writer& operator<<(Wide number) {
    if (number != static_cast<std::int64_t>(number)) return long_number(number);
    make_room(kLongestNumber);
    at_ = std::to_chars(at_, end_, static_cast<std::int64_t>(number)).ptr;
    *at_++ = ' ';
    return *this;
  }
  Writer& variable(Var number) {
    if (number >= named_) return text(prefix_) << number - named_ + 1;
    return text({names_.data() + starts_[number], starts_[number + 1] - starts_[number]});
  }
  Writer& literal(Lit which) {
    return (is_positive(which) ? *this : put('~')).variable(var_of(which));
  }
  // Counted back from the last, so the number of the file's own constraints does not matter.
  Writer& id(Id constraint) { return *this << constraint - last_ - 1; }
  Writer& text(std::string_view bytes) {
    if (bytes.size() > static_cast<std::size_t>(end_ - at_)) return long_text(bytes);
    std::memcpy(at_, bytes.data(), bytes.size());
    at_ += bytes.size();
    return *this;
  }

  // Ends a rule that adds a constraint, and returns that.
  Id end() {
    text(";\n");
    return count();
  }
  // For a constraint that the text so far has added in another way.
  Id count() { return ++last_; }
  Id last() const { return last_; }

  int named_variables() const { return named_; }
  std::int64_t bytes() const { return flushed_ + (at_ - buffer_.data()); }
  void flush();

 private:
  static constexpr int kLongestNumber = 21;

  void make_room(int bytes) {
    if (end_ - at_ < bytes) flush();
  }
  Writer& put(char byte) {
    make_room(1);
    *at_++ = byte;
    return *this;
  }
  Writer& long_number(Wide number);
  Writer& long_text(std::string_view bytes);

  const Sink sink_;
  const std::string prefix_;
  const int named_;
  std::string names_;  // each with its blank
  std::vector<std::size_t> starts_{0};
  std::string buffer_;
  char *at_, *end_;
  std::int64_t flushed_ = 0;
  Id last_ = 0;
};

// One `pol` line that adds up multiples. It pairs them as a balanced tree, since the checker's
// every addition reads both sides.
class Sum {
 public:
  explicit Sum(Writer& out) : out_(out) {}

  void add(Id constraint) { add(constraint, 1); }
  // The factor is not negative.
  template <class Weight>
  void add(Id constraint, const Weight& factor) {
    if (constraint == 0 || factor < Weight(1)) return;
    begin_term().id(constraint);
    end_term(factor);
  }
  // The caller writes one constraint between these two.
  Writer& begin_term() { return terms_ == 0 ? out_ << "pol" : out_; }
  template <class Weight>
  void end_term(const Weight& factor) {
    if (Weight(1) < factor) out_ << factor << "*";
    for (auto count = ++terms_; count % 2 == 0; count /= 2) out_ << "+";
  }
  // Multiplies the terms so far.
  void scale(Wide factor) {
    if (gather() && factor > 1) out_ << factor << "*";
  }
  void saturate() {
    if (gather()) out_ << "s";
  }
  // 0 without any terms.
  Id finish() { return gather() ? out_.end() : 0; }

 private:
  // Makes them one term. False if there is none.
  bool gather() {
    for (int left = __builtin_popcountll(terms_); left > 1; --left) out_ << "+";
    return (terms_ = terms_ > 0) == 1;
  }

  Writer& out_;
  std::uint64_t terms_ = 0;
};

}  // namespace maxdpll::proof
