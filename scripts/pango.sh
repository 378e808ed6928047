#!/bin/sh
# WeasyPrint sets the report's text with Pango, which pip cannot install.
set -eu
. scripts/system.sh

"$1" -c 'import weasyprint' >/dev/null 2>&1 && exit 0
has() { command -v "$1" >/dev/null; }
if has apt-get; then
    install_or_explain apt-get libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
elif has dnf; then
    install_or_explain dnf pango
elif has pacman; then
    install_or_explain pacman pango
elif has apk; then
    install_or_explain apk pango harfbuzz-subset
elif has brew; then
    install_or_explain brew pango
else
    echo "Install Pango with your system's package manager, then try again." >&2
    exit 2
fi
"$1" -c 'import weasyprint'
