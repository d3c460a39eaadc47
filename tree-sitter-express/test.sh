#!/usr/bin/env bash
# Lints the grammar, runs its corpus, and fails if the committed parser is stale.
# With --generate, writes the parser anew instead of failing.
set -euo pipefail
cd "$(dirname "$0")"

VERSION=0.27.1
tools=${EXPRESS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/express-lsp-tools}
cli=$tools/bin/tree-sitter

if [[ $("$cli" --version 2>/dev/null | cut -d' ' -f2) != "$VERSION" ]]; then
  # From source, since the npm package only downloads a binary. Node.js runs grammar.js.
  CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=1 \
    cargo install tree-sitter-cli --version "=$VERSION" --locked --force --no-default-features --root "$tools"
fi

npm ci --silent
npm run --silent lint

if [[ ${1:-} == --generate ]]; then
  "$cli" generate
fi
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
"$cli" generate --output "$fresh"
if ! diff --recursive --brief --exclude scanner.c "$fresh" src; then
  echo "The generated parser is stale: run tree-sitter-express/test.sh --generate" >&2
  exit 1
fi
"$cli" test --rebuild --overview-only
