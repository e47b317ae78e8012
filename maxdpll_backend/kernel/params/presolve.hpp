// Presolve.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::presolve {

// Each round reads the whole formula, so there are few, and only while they pay.
constexpr int kMostRounds = 12;
constexpr std::int64_t kMostLiteralsPerChange = 50, kSmallSize = 2000;
// So that a time limit is heard while a huge array is cleared.
constexpr std::size_t kClearedAtOnce = 1 << 16;

// A rule that has failed so often in a row would remove too little to matter, so it skims.
constexpr int kFailuresPerStride = 2000;
constexpr std::size_t kLongestStride = 64;  // a block of helpers is still met

// The glance at whether presolve is likely to pay.
// Of the hard clauses: with more, they are soft ones in disguise.
constexpr int kRelaxedQuarters = 3;
constexpr int kInverseEncodingShare = 2;  // of the literals: a larger block is the problem itself
constexpr int kHelperOccurrences = 3;     // times the mean: a gate's inputs are in far more clauses
constexpr int kInverseGateShare = 8;      // stricter, since rarity is a weaker sign of a helper

// Recovering cardinality constraints.
constexpr int kFewestInputs = 3;  // with fewer, eliminating the helpers does as well
// Every encoding says more about an input; a relaxer has 4.
constexpr int kMentionQuartersPerInput = 5;
constexpr int kMostProbedFirst = 64;     // inputs: probing is quadratic, but the quicker on few
constexpr int kInverseProbingShare = 4;  // of the effort, which leaves most of it for a counter
// A larger block is nearly always the whole of an application, and slow to refuse.
constexpr std::size_t kMostBlockClauses = 150'000;
// For all blocks together, so small ones finish.
constexpr Ticks kSpareRecoveryEffort = 30 * kMillisecond;
constexpr Ticks kRecoveryEffortPerLiteral = 2000;  // keeps the rule linear in the formula
// For one question about a block: an encoding's are settled by little more than propagation.
constexpr Ticks kLeastQuestionEffort = 20'000, kQuestionEffortPerLiteral = 30;
constexpr int kOutputsPerVariable = 4;   // keeps a circuit's lists linear in its block
constexpr int kMostCounterStates = 256;  // past this many, a circuit is no counter that we know
constexpr int kDeepestClosure = 64;      // choices within one node: bounds the stack

// Gadgets. Modelling tools spend about a dozen helpers on one term.
constexpr int kMostGadgetMembers = 32;     // leaves room above that, and bounds each attempt
constexpr int kMostBordering = 20;         // a wider border is unlikely to narrow to two
constexpr int kMostClausesOfMember = 100;  // a variable in more is the problem's own
constexpr int kMostWeightedMembers = 6;    // the search for the least cost is exponential in them
constexpr int kMostClausesOfSeed = 16;     // a gadget is entered from within, at a thin variable
constexpr std::size_t kLongestGadgetClause = 8;  // a longer one widens the border too much at once
constexpr Ticks kEffortPerEntry = 300'000;  // a gadget that is hard to solve is left to the search

// Eliminating helpers.
// Resolving is quadratic in them.
constexpr int kMostClausesOfHelper = 128, kMostResolvedPairs = 64;
constexpr int kMostInGate = 12;  // clauses: in so small a gate, many resolvents are the same
// A soft clause gives way to one for each, and more where they overlap.
constexpr int kMostConditions = 6;
// A conjunction of up to five literals still goes, though its clauses hold more than its
// definition.
constexpr int kSpareLiterals = 4;
// Some pieces will turn out to be implied, and cost nothing.
constexpr int kPiecesPerClauseLeft = 2;
constexpr Ticks kDefinitionEffort = 20'000;  // a gate's few clauses are refuted at once
// The second is for each clause and variable, which keeps the rule linear in the formula.
constexpr Ticks kLeastEliminationEffort = kMillisecond, kEliminationEffortPerItem = 3000;

// Hardening.
constexpr int kFewestBitsApart = 3;  // between strata: closer weights are traded against each other
constexpr int kMostStrataTried = 3;  // each is a search of the whole formula
// Heavy clauses that spell out definitions are satisfied almost without search.
constexpr Ticks kLeastStratumEffort = 20'000, kStratumEffortPerLiteral = 100;
// A few hard clauses among many soft ones would help no method.
constexpr int kInverseRepairableShare = 2;

// Three variables have 10 distinct clauses that hold one of them, and copies merge only later.
constexpr int kMostClausesAtLowDegree = 16;
constexpr int kLargestSmallPart = 8;         // variables: every assignment is tried
constexpr int kClausesPerSmallVariable = 4;  // a variable in more is seldom in so small a part
// Of the variables: from here, copying the counts beats undoing them.
constexpr int kInverseResetShare = 4;
// For the proof of one table. A small part never needs more.
constexpr int kMostLoggedCases = 1 << (kLargestSmallPart + 3);
constexpr std::int64_t kMostLoggedCounterTerms = 1 << 22;  // some 100 MB, written without a pause

constexpr int kTwinPasses = 8;  // over all rows: a bound that creeps is left to the search

}  // namespace maxdpll::params::presolve

namespace maxdpll::presolve {
using namespace params::presolve;
}  // namespace maxdpll::presolve
