// The text ends with a line end, which stops every loop over a word or a line.
#include "input/parser.hpp"

namespace maxdpll {
namespace {

constexpr int kLiteralDigits = 10;
// So many digits fit 64 bits. A weight is read in two such pieces.
constexpr int kNarrowDigits = 18;

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; }
bool ends_word(char c) { return c == ' ' || c == '\n' || is_blank(c); }

const char* after_blanks(const char* at) {
  while (is_blank(*at)) ++at;
  return at;
}
bool is_last_on_line(const char* at) { return *after_blanks(at + 1) == '\n'; }

// Returns how many digits it read, which is at most `limit`.
int read_digits(const char*& at, int limit, std::int64_t& value) {
  int count = 0;
  for (value = 0; count < limit && static_cast<unsigned char>(*at - '0') < 10; ++count)
    value = 10 * value + (*at++ - '0');
  return count;
}

// `c` inside a line must stand alone, or a stray word would hide the rest of its line.
bool starts_comment(const char* at, bool is_first_word, bool in_clause) {
  if (*at != 'c' && *at != 'C' && *at != '#' && *at != '%') return false;
  if (is_first_word) return *at != 'C' || ends_word(at[1]);
  return !in_clause && (*at == '#' || ends_word(at[1]));
}

}  // namespace

std::size_t Parser::scan(std::string_view text, std::size_t position) {
  if (position > text.size() || (!text.empty() && text.back() != '\n'))
    throw std::invalid_argument("the parser takes whole lines");
  const char* at = text.data() + position;
  bool is_first_word = position == 0 || at[-1] == '\n';
  while (at != text.data() + text.size()) {
    at = after_blanks(at);
    if (*at == '\n') {
      ++at;
      ++line_;
      irregularities_ += in_clause_;
      is_first_word = true;
      continue;
    }
    const char* next = starts_comment(at, is_first_word, in_clause_) ? read_comment(at)
                       : in_clause_                                  ? read_literals(at)
                                                                     : read_clause_start(at);
    if (next == at) break;
    at = next;
    is_first_word = false;
  }
  return at - text.data();
}

const char* Parser::read_clause_start(const char* at) {
  // SATLIB files end with a line `%` and a line `0`, which is no clause.
  if (after_percent_ && *at == '0' && is_last_on_line(at)) return at + 1;
  const char* end = at + (*at == '-' || *at == '+');
  std::int64_t high, low;
  const int digits = read_digits(end, kNarrowDigits, high);
  if (!has_weights) {
    if (digits == 0) return at;
    begin_clause(false);
    weights.push_back(1);
    return read_literals(at);
  }
  if (digits == 0) {
    if ((*at != 'h' && *at != 'H') || !ends_word(at[1])) return at;
    begin_clause(true);
    return at + 1;
  }
  Wide weight = high;
  if (const int more = read_digits(end, kNarrowDigits, low)) {
    for (int i = 0; i < more; ++i) weight *= 10;
    weight += low;
  }
  if (!ends_word(*end)) return at;
  if (*at == '-') weight = -weight;
  begin_clause(top && weight >= *top);
  if (!is_hard_) weights.push_back(weight);
  return end;
}

const char* Parser::read_literals(const char* at) {
  ClauseList& list = open_list();
  for (;;) {
    const bool is_negative = *at == '-';
    const char* end = at + is_negative + (*at == '+');
    std::int64_t variable;
    read_digits(end, kLiteralDigits, variable);
    if (!ends_word(*end) || variable > max_variable_) return at;
    if (variable == 0) {
      if (*at != '0' || end != at + 1) return at;
      add_literal(0);
      return end;
    }
    list.push_literal(static_cast<std::int32_t>(is_negative ? -variable : variable));
    if (*end == '\n') return end;
    at = end + 1;
  }
}

const char* Parser::read_comment(const char* at) {
  const char* end = at;
  while (*end != '\n') ++end;
  if (*at == '%' && is_last_on_line(at)) {
    after_percent_ = true;
  } else if (keeps_comments_) {
    comments.append(at, end + 1);
  }
  return end;
}

void Parser::begin_clause(bool is_hard) {
  if (in_clause_) throw std::logic_error("a clause is already open");
  in_clause_ = true;
  if (std::exchange(is_hard_, is_hard) != is_hard)
    switches.push_back(1U * hard.size() + soft.size());
  after_percent_ = false;
  irregularities_ += clause_line_ == line_;
  clause_line_ = line_;
}

void Parser::add_literal(std::int32_t literal) {
  if (!in_clause_) throw std::logic_error("no clause is open");
  in_clause_ = literal != 0;
  in_clause_ ? open_list().push_literal(literal) : open_list().end_clause();
}

std::vector<std::int32_t> Parser::withdraw_clause() {
  add_literal(0);
  ClauseList& list = open_list();
  const int last = list.size() - 1;
  std::vector<std::int32_t> literals(list[last].begin(), list[last].end());
  list.truncate(last);
  return literals;
}

}  // namespace maxdpll
