#include "proof/writer.hpp"

namespace maxdpll::proof {

const std::array<std::uint32_t, 10'000> Writer::kFourDigits = [] {
  std::array<std::uint32_t, 10'000> table{};
  for (std::uint32_t n = 0; n < table.size(); ++n)
    table[n] = n / 1000 | n / 100 % 10 << 8 | n / 10 % 10 << 16 | n % 10 << 24;
  return table;
}();

Writer::Writer(Sink sink, const std::vector<std::string>& names, std::string prefix)
    : sink_(std::move(sink)),
      prefix_(std::move(prefix)),
      named_(count_of(names)),
      buffer_(params::proof::kBufferBytes, ' '),
      at_(buffer_.data()),
      end_(at_ + buffer_.size()) {
  for (const std::string& name : names) starts_.push_back((names_ += '~' + name + ' ').size());
  names_.append(kBlock, ' ');
}

void Writer::flush() {
  const std::string_view full(buffer_.data(), std::exchange(at_, buffer_.data()) - buffer_.data());
  flushed_ += full.size();
  sink_(full);
}

Writer& Writer::long_text(std::string_view bytes) {
  flush();
  if (bytes.size() <= buffer_.size()) return text(bytes);
  flushed_ += bytes.size();
  sink_(bytes);
  return *this;
}

Writer& Writer::long_number(Wide number) {
  if (number < 0) put('-');
  char digits[40];
  char* first = std::end(digits);
  for (Wide rest = number < 0 ? -number : number; rest != 0 || first == std::end(digits);
       rest /= 10)
    *--first = static_cast<char>('0' + rest % 10);
  return *this << std::string_view(first, std::end(digits) - first);
}

}  // namespace maxdpll::proof
