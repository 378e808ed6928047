# install_or_explain MANAGER PACKAGE...: installs system packages where that needs no password,
# and otherwise prints the one command that does.
install_or_explain() {
    manager=$1
    shift
    case $manager in
    apt-get) command="apt-get update -qq && apt-get install -y -qq --no-install-recommends $*" ;;
    dnf) command="dnf install -y $*" ;;
    pacman) command="pacman -S --needed --noconfirm $*" ;;
    apk) command="apk add $*" ;;
    brew) brew install "$@"; return ;;
    esac
    if [ "$(id -u)" = 0 ]; then
        DEBIAN_FRONTEND=noninteractive sh -c "$command"
    elif sudo -n true 2>/dev/null; then
        sudo -n sh -c "$command"
    else
        printf 'Run this once, then try again:\n  sudo sh -c "%s"\n' "$command" >&2
        exit 2
    fi
}
