// Reads the ordinary words of a CNF or WCNF file: whole weights, literals, `h` and comments.
// It stops at any other word, which maxdpll_backend/reader/dimacs.py then reads or refuses.
#pragma once

#include <optional>
#include <string_view>

#include "formula/clause_list.hpp"

namespace maxdpll {

class Parser {
 public:
  Parser(std::int32_t max_variable, bool keeps_comments)
      : max_variable_(max_variable), keeps_comments_(keeps_comments) {}

  // Reads `text`, which is whole lines, from `position` on. Returns the position of the first word
  // that it does not know, or the size of the text.
  std::size_t scan(std::string_view text, std::size_t position);

  // These go on from a word that the caller has read. The caller keeps that clause's weight.
  void begin_clause(bool is_hard);
  void add_literal(std::int32_t literal);  // 0 ends the clause
  std::vector<std::int32_t> withdraw_clause();

  bool in_clause() const { return in_clause_; }
  bool clause_is_hard() const { return is_hard_; }
  std::int64_t line() const { return line_; }
  std::int64_t clause_line() const { return clause_line_; }
  // How often a line has ended inside a clause, or gone on with another.
  std::int64_t irregularities() const { return irregularities_; }

  // What the header says. Without weights, every clause is soft with weight 1.
  bool has_weights = true;
  std::optional<Wide> top;

  ClauseList hard, soft;
  std::vector<Wide> weights;  // of the soft clauses that `scan` began; the caller drains it
  // How many clauses came before each change from soft to hard or back. It begins with soft.
  std::vector<std::uint32_t> switches;
  std::string comments;  // each with its line end

 private:
  // Each takes the start of a word, and returns where it stopped: the same place if it gave up.
  const char* read_clause_start(const char* at);
  const char* read_literals(const char* at);
  const char* read_comment(const char* at);

  ClauseList& open_list() { return is_hard_ ? hard : soft; }

  std::int32_t max_variable_;
  bool keeps_comments_;
  bool in_clause_ = false;
  bool is_hard_ = false;
  bool after_percent_ = false;
  std::int64_t line_ = 1;
  std::int64_t clause_line_ = 0;
  std::int64_t irregularities_ = 0;
};

}  // namespace maxdpll
