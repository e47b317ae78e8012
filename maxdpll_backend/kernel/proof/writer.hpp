// The text of a proof: words, numbers and literals, and the count of its constraints.
#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <memory>
#include <string_view>

#include "params/proof.hpp"
#include "proof/forward.hpp"

namespace maxdpll::proof {

class Writer {
 public:
  using Sink = std::function<void(std::string_view)>;

  // The sink does not throw. Variables past those with `names` are `prefix` and a number.
  Writer(Sink sink, const std::vector<std::string>& names, std::string prefix);
  // It writes to the same text, and its variable i is the outer one's `variables[i]`.
  Writer(const Writer& outer, Span<Var> variables);
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  // Each word or number gets a blank after it.
  Writer& operator<<(std::string_view word) {
    if (word.size() >= kBlock) return text(word).put(' ');
    char* const at = room_for_block();
    std::memcpy(at, word.data(), word.size());
    at[word.size()] = ' ';
    text_->at = at + word.size() + 1;
    return *this;
  }
  Writer& operator<<(Wide number) {
    return number > 0 && number < kShortNumbers ? short_number(number, false) : long_number(number);
  }
  Writer& variable(Var number) {
    if (number >= named_) return text(text_->prefix) << number - named_ + 1;
    return name(starts_[number] + 1, starts_[number + 1]);
  }
  Writer& literal(Lit which) {
    const Var number = var_of(which);
    if (number >= named_) return (is_positive(which) ? *this : text("~")).variable(number);
    return name(starts_[number] + is_positive(which), starts_[number + 1]);
  }
  // Counted back from the last, so the number of the file's own constraints does not matter.
  Writer& id(Id constraint) {
    const Id back = text_->last + 1 - constraint;
    return back < kShortNumbers ? short_number(back, true) : long_number(-back);
  }
  Writer& text(std::string_view bytes) {
    if (bytes.size() > static_cast<std::size_t>(text_->end - text_->at)) return long_text(bytes);
    std::memcpy(text_->at, bytes.data(), bytes.size());
    text_->at += bytes.size();
    return *this;
  }

  // Without a loop, whose length no branch could foresee.
  Writer& plus_signs(int count) {
    constexpr int kAtOnce = kBlock / 2;
    if (count > kAtOnce) return plus_signs(kAtOnce).plus_signs(count - kAtOnce);
    char* const at = room_for_block();
    std::memcpy(at, "+ + + + + + + + ", kBlock);
    text_->at = at + 2 * count;
    return *this;
  }

  // Ends a rule that adds a constraint, and returns that.
  Id end() {
    text(";\n");
    return count();
  }
  // For a constraint that the text so far has added in another way.
  Id count() { return ++text_->last; }
  Id last() const { return text_->last; }

  // One that no writer of this text has used.
  Var new_variable();
  std::int64_t bytes() const { return text_->flushed + (text_->at - text_->buffer.data()); }
  void flush();

 private:
  struct Text {
    Sink sink;
    std::string prefix, buffer = std::string(params::proof::kBufferBytes, ' ');
    char *at = buffer.data(), *end = at + buffer.size();
    std::int64_t flushed = 0;
    Id last = 0;
    int new_variables = 0;
  };

  static constexpr int kShortNumbers = 100'000'000;
  static constexpr std::size_t kBlock = 16;  // so many bytes are copied at once

  char* room_for_block() {
    if (static_cast<std::size_t>(text_->end - text_->at) < kBlock) flush();
    return text_->at;
  }
  Writer& put(char byte) {
    *room_for_block() = byte;
    ++text_->at;
    return *this;
  }
  Writer& name(std::size_t start, std::size_t end) {
    if (end - start > kBlock) return text({names_.data() + start, end - start});
    char* const at = room_for_block();
    std::memcpy(at, names_.data() + start, kBlock);
    text_->at = at + (end - start);
    return *this;
  }
  // The first in the lowest byte.
  static std::uint64_t eight_digits(std::uint32_t number) {
    return kFourDigits[number / 10'000] | std::uint64_t{kFourDigits[number % 10'000]} << 32;
  }
  Writer& put_digits(std::uint64_t digits, int count, bool is_negated) {
    const std::uint64_t letters = digits | 0x3030303030303030;
    char* at = room_for_block();
    *at = '-';
    at += is_negated;
    for (int place = 0; place < 8; ++place) at[place] = static_cast<char>(letters >> 8 * place);
    at[count] = ' ';
    text_->at = at + count + 1;
    return *this;
  }
  // Most of a proof is such numbers, and no branch could foresee their lengths.
  Writer& short_number(std::uint32_t positive, bool is_negated) {
    const std::uint64_t digits = eight_digits(positive);
    const int zeros = __builtin_ctzll(digits) / 8;
    return put_digits(digits >> 8 * zeros, 8 - zeros, is_negated);
  }
  Writer& long_number(Wide number);
  Writer& long_text(std::string_view bytes);

  static const std::array<std::uint32_t, 10'000> kFourDigits;  // the first in the lowest byte

  const std::shared_ptr<Text> text_;
  const int named_;
  std::string names_;  // each as a negated literal with its blank, and then a spare block
  std::vector<std::size_t> starts_{0};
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
    out_.plus_signs(__builtin_ctzll(++terms_));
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
    if (terms_ > 0) out_.plus_signs(__builtin_popcountll(terms_) - 1);
    return (terms_ = terms_ > 0) == 1;
  }

  Writer& out_;
  std::uint64_t terms_ = 0;
};

}  // namespace maxdpll::proof
