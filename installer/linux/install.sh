#!/bin/sh
# Installs Tulipa Desktop for this user alone. With --remove, takes it away; studies and preferences stay.
set -eu

here=$(cd "$(dirname "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
target=$HOME/.local/lib/tulipa-desktop
command=$HOME/.local/bin/tulipa-desktop
entry=$data/applications/tulipa-desktop.desktop
icon=$data/icons/hicolor/scalable/apps/tulipa-desktop.svg
type=$data/mime/packages/tulipa-desktop.xml

refresh() {
  # A desktop that lacks these tools reads the files at the next login.
  update-mime-database "$data/mime" >/dev/null 2>&1 || true
  update-desktop-database "$data/applications" >/dev/null 2>&1 || true
}

case "${1:-}" in
  "") ;;
  --remove)
    rm -rf "$target"
    rm -f "$command" "$entry" "$icon" "$type"
    refresh
    echo "Tulipa Desktop is removed."
    exit
    ;;
  *)
    echo "Usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac

if [ ! -x "$here/tulipa-desktop" ]; then
  echo "The application is not beside this script. Unpack the whole archive, and run install.sh there." >&2
  exit 1
fi
for file in "$target" "$command" "$entry" "$icon" "$type"; do
  mkdir -p "$(dirname "$file")"
done
# Beside the old one first, so that a full disk leaves that whole.
rm -rf "$target.new"
cp -RP "$here" "$target.new"
cp "$here/tulipa-desktop.svg" "$icon"
rm -rf "$target"
mv "$target.new" "$target"
ln -sf "$target/tulipa-desktop" "$command"

# A desktop entry is unescaped twice. It starts env, because some desktops do not unescape % in a program's name.
quoted=$(printf '%s' "$target/tulipa-desktop" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=Tulipa Desktop
Comment=Build, solve and present energy system models
Exec=env "$quoted" %f
Icon=tulipa-desktop
Categories=Science;
MimeType=application/x-tulipa-desktop;
StartupWMClass=Tulipa Desktop
END
cat >"$type" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tulipa-desktop">
    <comment>Tulipa Desktop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="tulipa-desktop"/>
    <glob pattern="*.tulipa"/>
  </mime-type>
</mime-info>
END
refresh
echo "Tulipa Desktop is installed. Start it from the applications menu, or with: $command"
echo "To remove it: $target/install.sh --remove"
