#!/bin/sh
# The web page is tested in Chromium, which pip cannot install.
set -eu
. scripts/system.sh

has() { command -v "$1" >/dev/null; }
if has chromium || has chromium-browser; then
    exit 0
fi
for manager in apt-get dnf pacman apk; do
    if has $manager; then
        install_or_explain $manager chromium
        exit
    fi
done
echo "The browser tests will be skipped: put Chromium on the PATH to run them." >&2
