// The insides of remarks (ISO 10303-11, 7.1.6): embedded remarks nest, which
// a regular token cannot follow, and either kind may begin with a tag.

#include "tree_sitter/parser.h"

enum TokenType { REMARK_TAG, EMBEDDED_TEXT, TAIL_TEXT, RECOVERING };

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool accept(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  advance(lexer);
  return true;
}

// Published tags go beyond the standard's dotted names: `a.b.wr:WR1`, `a.SELF\b.c`.
static bool is_tag_character(int32_t c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
         c == '_' || c == '.' || c == ':' || c == '\\';
}

// What this consumes without finding a tag holds no remark mark, so the text can go on from there.
static bool scan_tag(TSLexer *lexer) {
  if (!accept(lexer, '"') || !is_tag_character(lexer->lookahead)) return false;
  while (is_tag_character(lexer->lookahead)) advance(lexer);
  return accept(lexer, '"');
}

static bool scan_embedded_text(TSLexer *lexer) {
  for (unsigned depth = 1; depth > 0;) {
    if (lexer->eof(lexer)) return false;
    if (accept(lexer, '(')) {
      if (accept(lexer, '*')) depth++;
    } else if (accept(lexer, '*')) {
      if (accept(lexer, ')')) depth--;
    } else {
      advance(lexer);
    }
  }
  return true;
}

bool tree_sitter_express_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  // Error recovery offers every token, also outside a remark.
  if (valid[RECOVERING]) return false;

  if (valid[REMARK_TAG] && scan_tag(lexer)) {
    lexer->result_symbol = REMARK_TAG;
    return true;
  }
  if (valid[EMBEDDED_TEXT]) {
    lexer->result_symbol = EMBEDDED_TEXT;
    return scan_embedded_text(lexer);
  }
  while (!lexer->eof(lexer) && lexer->lookahead != '\n' && lexer->lookahead != '\r') advance(lexer);
  lexer->result_symbol = TAIL_TEXT;
  return valid[TAIL_TEXT];
}

// The scanner keeps no state.

void *tree_sitter_express_external_scanner_create(void) { return NULL; }

void tree_sitter_express_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_express_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload;
  (void)buffer;
  return 0;
}

void tree_sitter_express_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  (void)payload;
  (void)buffer;
  (void)length;
}
