#!/usr/bin/env bash
# Usage: editors/test.sh [all|neovim|vscode] [PART OF A SCENARIO'S NAME]
# Lints and tests the editor plugins, in the real editors, which it installs. Linux x86_64.
# EXPRESS_LSP names a server that is already built; without it, cargo builds one.
set -euo pipefail

which=${1:-all} filter=${2:-}
if [[ ! $which =~ ^(all|neovim|vscode)$ ]]; then
  echo "usage: $0 [all|neovim|vscode] [PART OF A SCENARIO'S NAME]" >&2
  exit 2
fi
editors=$(cd "$(dirname "$0")" && pwd)
tools=${EXPRESS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/express-lsp-tools}

if [[ -z ${EXPRESS_LSP:-} ]]; then
  EXPRESS_LSP=$(cd "$editors/.." && cargo build --release --locked &&
    realpath "${CARGO_TARGET_DIR:-target}/release/express-lsp")
elif [[ ! -f $EXPRESS_LSP || ! -x $EXPRESS_LSP ]]; then
  echo "EXPRESS_LSP is $EXPRESS_LSP, which is no program" >&2
  exit 2
fi

# A copy, so that a build in the meantime cannot change the server under the tests.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$EXPRESS_LSP" "$scratch/express-lsp"
export EXPRESS_LSP=$scratch/express-lsp

if [[ $which != vscode ]]; then
  nvim=$("$editors/tools/get-neovim.sh" "$tools")
  PATH=$scratch:$PATH XDG_STATE_HOME=$scratch "$nvim" --clean -l "$editors/neovim/test/run.lua" "$filter" </dev/null
fi

if [[ $which != neovim ]]; then
  code_server=$("$editors/tools/get-vscode.sh" "$tools")
  cd "$editors/vscode"
  npm ci --no-audit --no-fund --loglevel=error
  npm run --silent lint
  npm test --silent
  npm run --silent package -- --out "$scratch/express-lsp.vsix"
  npm run --silent test:editor -- "$code_server" "$scratch/express-lsp.vsix" "$filter"
fi
