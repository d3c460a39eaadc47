#!/usr/bin/env bash
# Installs the last commit outside the checkout, from git and from its package, and uses each binary.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=$repository/target/install CARGO_PROFILE_DEV_OPT_LEVEL=0
cd "$scratch"

cargo install --quiet --debug --locked --git "file://$repository" --root from-git

git clone --quiet "$repository" clone
(cd clone && cargo package --quiet --no-verify)
tar -xzf "$CARGO_TARGET_DIR"/package/express-lsp-*.crate
cargo install --quiet --debug --locked --path express-lsp-* --root from-package
rm -rf clone express-lsp-* "$CARGO_TARGET_DIR/package"

mkdir lone && cd lone
echo 'SCHEMA s; USE FROM Effectivity_arm; ENTITY e; d : Dated_effectivity; END_ENTITY; END_SCHEMA;' >lone.exp
for binary in ../from-{git,package}/bin/express-lsp; do
  "$binary" check lone.exp | grep '0 errors, 0 warnings'
  "$binary" mapping Dated_effectivity.start_bound | grep --count 'effectivity_start_date ->' | grep --line-regexp 3
done
