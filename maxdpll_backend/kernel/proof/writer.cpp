#include "proof/writer.hpp"

namespace maxdpll::proof {

const std::array<std::uint32_t, 10'000> Writer::kFourDigits = [] {
  std::array<std::uint32_t, 10'000> table{};
  for (std::uint32_t n = 0; n < table.size(); ++n)
    table[n] = n / 1000 | n / 100 % 10 << 8 | n / 10 % 10 << 16 | n % 10 << 24;
  return table;
}();

Writer::Writer(Sink sink, const std::vector<std::string>& names, std::string prefix)
    : text_(new Text{std::move(sink), std::move(prefix)}), named_(count_of(names)) {
  for (const std::string& name : names) starts_.push_back((names_ += '~' + name + ' ').size());
  names_.append(kBlock, ' ');
}

Writer::Writer(const Writer& outer, Span<Var> variables)
    : text_(outer.text_), named_(count_of(variables)) {
  for (Var each : variables) {
    if (each < outer.named_) {
      names_.append(outer.names_, outer.starts_[each],
                    outer.starts_[each + 1] - outer.starts_[each]);
    } else {
      (((names_ += '~') += text_->prefix) += std::to_string(each - outer.named_ + 1)) += ' ';
    }
    starts_.push_back(names_.size());
  }
  names_.append(kBlock, ' ');
}

Var Writer::new_variable() {
  if (named_ + text_->new_variables >= (1 << 30) - 1)
    throw std::length_error("a proof has fewer than 2^30 variables");
  return named_ + text_->new_variables++;
}

void Writer::flush() {
  const std::string_view full(
      text_->buffer.data(), std::exchange(text_->at, text_->buffer.data()) - text_->buffer.data());
  text_->flushed += full.size();
  text_->sink(full);
}

Writer& Writer::long_text(std::string_view bytes) {
  flush();
  if (bytes.size() <= text_->buffer.size()) return text(bytes);
  text_->flushed += bytes.size();
  text_->sink(bytes);
  return *this;
}

Writer& Writer::long_number(Wide number) {
  if (number < 0) put('-');
  if (const Wide size = number < 0 ? -number : number;
      size >= kShortNumbers && size < Wide{kShortNumbers} * kShortNumbers) {
    const auto narrow = static_cast<std::uint64_t>(size);
    short_number(static_cast<std::uint32_t>(narrow / kShortNumbers), false);
    --text_->at;
    return put_digits(eight_digits(narrow % kShortNumbers), 8, false);
  }
  char digits[40];
  char* first = std::end(digits);
  for (Wide rest = number < 0 ? -number : number; rest != 0 || first == std::end(digits);
       rest /= 10)
    *--first = static_cast<char>('0' + rest % 10);
  return *this << std::string_view(first, std::end(digits) - first);
}

}  // namespace maxdpll::proof
