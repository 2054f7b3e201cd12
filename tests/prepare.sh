#!/usr/bin/env bash
# Installs Node.js, Chromium and PostgreSQL where apt can, and Azurite and the JavaScript linters from the lock file.
# A test whose tool is still missing is skipped, except in CI, where it fails.
set -euo pipefail
cd "$(dirname "$0")"

has() { command -v "$1" > /dev/null; }

missing=()
has npm || missing+=(npm)
has chromium || has chromium-browser || has google-chrome || missing+=(chromium)
has initdb || compgen -G "/usr/lib/postgresql/*/bin/initdb" > /dev/null || missing+=(postgresql)
if ((${#missing[@]} > 0)); then
  if has apt-get && ((EUID == 0)); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
  else
    echo "Install ${missing[*]} to run every test." >&2
  fi
fi

if has npm && ! [[ node_modules/.package-lock.json -nt package-lock.json ]]; then
  npm ci --ignore-scripts --no-audit --no-fund --loglevel error
fi
