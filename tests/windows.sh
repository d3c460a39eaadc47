#!/usr/bin/env bash
# Usage: tests/windows.sh [PART OF A TEST'S NAME]...
# Builds the command-line and protocol tests for Windows, and runs them on the Windows binary under Wine.
# Installs what that takes; Debian 12, as root.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=${EXPRESS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/express-lsp-tools}/windows
mkdir -p "$tools"
export DEBIAN_FRONTEND=noninteractive

if ! command -v wine >/dev/null || ! command -v x86_64-w64-mingw32-gcc >/dev/null || [[ ! -f $tools/rust/.complete ]]; then
  apt-get -o DPkg::Lock::Timeout=600 update -qq
  apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends gcc-mingw-w64-x86-64-win32 wine wine64
fi

# No standard library for Windows need be at hand: it is built from Debian's compiler and sources, which
# are only unpacked, so that the machine's own toolchain stays as it is.
if [[ ! -f $tools/rust/.complete ]]; then
  dependency() { apt-cache depends "$1" | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'; }
  std=$(dependency libstd-rust-web-dev '^libstd-rust-web-')
  (cd "$tools" && apt-get download rustc-web rust-web-src libstd-rust-web-dev "$std" "$(dependency "$std" '^libllvm')")
  for package in "$tools"/*.deb; do dpkg -x "$package" "$tools/rust" && rm "$package"; done
  touch "$tools/rust/.complete"
fi
# Bash, since dash would drop CARGO_BIN_EXE_express-lsp for its hyphen.
cat >"$tools/rustc" <<END
#!/usr/bin/env bash
LD_LIBRARY_PATH='$tools/rust/usr/lib/x86_64-linux-gnu:$tools/rust/usr/lib' exec '$tools/rust/usr/bin/rustc' "\$@"
END
chmod +x "$tools/rustc"

export WINEPREFIX=$tools/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [[ ! -f $random ]]; then
  wineboot --init
  # Rust takes its random bytes from a function that Wine 8 lacks.
  x86_64-w64-mingw32-gcc -shared -x c - -o "$random" -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
END
fi

if (($# == 0)); then
  set -- baseline:: bundled:: cli:: disk:: files:: fmt:: properties::safety protocol:: saved:: server:: windows::
fi
# Without optimizing, which would take longer than the tests do.
export RUSTC=$tools/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false RUST_BACKTRACE=0
cargo test --locked -Zbuild-std --target x86_64-pc-windows-gnu --target-dir target/windows --test suite -- "$@" </dev/null
