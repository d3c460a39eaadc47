// Reads the generated parse table, whose layout only the generated header knows.

#include "tree_sitter/parser.h"

const TSLanguage *tree_sitter_express(void);

// The same as `Action` in recognizer.rs.
enum { REFUSE, SHIFT, REDUCE, ACCEPT };

typedef struct {
  uint16_t kind;
  uint16_t state_or_symbol;
  uint16_t children;
} Action;

uint16_t express_token_count(void) { return (uint16_t)tree_sitter_express()->token_count; }

// For a token, the index of its actions; for a rule, the next state.
uint16_t express_entry(uint16_t state, uint16_t symbol) {
  const TSLanguage *language = tree_sitter_express();
  if (state < language->large_state_count) return language->parse_table[state * language->symbol_count + symbol];
  // A small state is a count of groups, and for each its value, its length and its symbols.
  const uint16_t *group = language->small_parse_table + language->small_parse_table_map[state - language->large_state_count];
  for (uint16_t groups = *group++; groups > 0; groups--, group += 2 + group[1]) {
    for (uint16_t at = 0; at < group[1]; at++) {
      if (group[2 + at] == symbol) return group[0];
    }
  }
  return 0;
}

// The grammar has no conflicts, so only the first action counts.
Action express_action(uint16_t state, uint16_t token) {
  const TSParseActionEntry *entry = tree_sitter_express()->parse_actions + express_entry(state, token);
  if (entry->entry.count == 0) return (Action){REFUSE, 0, 0};
  TSParseAction action = entry[1].action;
  if (action.type == TSParseActionTypeShift) return (Action){SHIFT, action.shift.state, 0};
  if (action.type == TSParseActionTypeReduce) return (Action){REDUCE, action.reduce.symbol, action.reduce.child_count};
  return (Action){action.type == TSParseActionTypeAccept ? ACCEPT : REFUSE, 0, 0};
}
