# shellcheck shell=sh disable=SC2154
# What ./task installs and builds. It sets $root and $deno, and defines `say` and `has`.

# The pinned Deno and the libraries, again whenever the lock file changes.
install_npm_packages() {
  stamp=$root/node_modules/.nearfar-installed
  wanted=$(cksum <"$root/package-lock.json")
  if [ -x "$deno" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then return; fi
  if ! has npm; then
    say "npm is needed to install Deno. Install Node.js 18 or later with npm, then run this again."
    exit 1
  fi
  say "installing Deno and the libraries with npm, into $root/node_modules"
  (
    cd "$root" &&
      npm install --no-save --ignore-scripts --include=dev --include=optional --no-audit --no-fund --loglevel=error &&
      node node_modules/deno/install.cjs
  ) || { say "npm could not install the packages; its message is above."; exit 1; }
  printf '%s\n' "$wanted" >"$stamp"
}

# The script that reports embed, again whenever a source file is newer.
build_page_script() {
  page=$root/web/generated/page.js
  if [ -f "$page" ] && [ -z "$(find "$root/web" "$root/lib" "$stamp" -type f -newer "$page" | head -n 1)" ]; then return; fi
  [ -d "$root/web/browser" ] || return 0
  "$deno" task --quiet --config "$root/deno.json" page || say "the page script could not be built."
}

has_library() { PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null | grep -qF "$1"; }
has_file() { [ -e "$1" ]; }

# Succeeds if the machine has the named need.
is_met() {
  case $1 in
    openblas)
      [ -n "${NEARFAR_BLAS-}" ] ||
        "$deno" run --quiet --no-config --allow-env --allow-ffi "$root/scripts/find_blas.ts" 2>/dev/null ||
        # A signal, as from a limit on the size of files, says nothing of the library.
        [ $? -gt 128 ]
      ;;
    vulkan) [ "$(uname)" != Linux ] || { has_library libvulkan.so.1 && has_vulkan_driver; } ;;
    chromium) [ -n "${NEARFAR_CHROMIUM-}" ] || has chromium || has chromium-browser || has google-chrome ;;
    firefox) [ -n "${NEARFAR_FIREFOX-}" ] || has firefox-esr || has firefox ;;
    python-libraries) sh "$root/scripts/python.sh" >/dev/null 2>&1 ;;
    slurm) (PATH=$PATH:/sbin:/usr/sbin && has slurmctld && has slurmd && has sbatch && has munged && has ip) ;;
    *) has "$1" ;;
  esac
}

has_vulkan_driver() { has_file /usr/share/vulkan/icd.d/*.json || has_file /etc/vulkan/icd.d/*.json; }

# The packages that meet a need, for a package manager.
packages_for() {
  case $1:$2 in
    openblas:apt-get) echo libopenblas0-pthread ;;
    openblas:dnf) echo openblas-threads ;;
    vulkan:apt-get) echo libvulkan1 mesa-vulkan-drivers ;;
    vulkan:dnf) echo vulkan-loader mesa-vulkan-drivers ;;
    vulkan:pacman) echo vulkan-icd-loader vulkan-swrast ;;
    chromium:apt-get) if grep -qs '^ID=ubuntu' /etc/os-release; then echo chromium-browser; else echo chromium fonts-dejavu-core; fi ;;
    firefox:apt-get) if grep -qs '^ID=ubuntu' /etc/os-release; then echo firefox; else echo firefox-esr; fi ;;
    python-libraries:apt-get) echo python3-numpy python3-scipy python3-h5py python3-scikit-rf ;;
    python-libraries:*) say "Python lacks some libraries. Run: pip install h5py scikit-rf" ;;
    slurm:apt-get) echo slurmctld slurmd slurm-client munge iproute2 ;;
    *) echo "$1" ;;
  esac
}

needs_of() {
  case $1 in
    page | build | package | compile) ;;
    test) echo openblas vulkan chromium firefox gmsh git python3 python-libraries ;;
    test:slurm) echo openblas vulkan slurm ;;
    conformance) echo openblas vulkan python3 python-libraries gmsh nec2c ;;
    bench) echo openblas vulkan python3 gmsh ;;
    *) echo openblas vulkan ;;
  esac
}

# Installs on Debian and Ubuntu, and elsewhere names the command. The task runs either way, and says what it lacks.
install_system_packages() {
  [ -z "${NEARFAR_NO_INSTALL-}" ] || return 0
  for manager in apt-get dnf pacman brew none; do has "$manager" && break; done
  packages=
  for need in $(needs_of "$1"); do
    is_met "$need" || for package in $(packages_for "$need" "$manager"); do packages="$packages $package"; done
  done
  [ -n "$packages" ] || return 0
  case $manager in
    apt-get) install_with_apt || say "that failed. Run this as root: apt-get update && apt-get install$packages" ;;
    dnf) say "system packages are missing. Run: sudo dnf install$packages" ;;
    pacman) say "system packages are missing. Run: sudo pacman -S$packages" ;;
    brew) say "system packages are missing. Run: brew install$packages" ;;
    none) say "these are missing; install them with the system's package manager:$packages" ;;
  esac
}

# shellcheck disable=SC2086
install_with_apt() {
  sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  say "installing system packages with ${sudo:+sudo }apt-get (NEARFAR_NO_INSTALL=1 turns this off):$packages"
  [ -z "$sudo" ] || { has sudo && sudo true; } || return 1
  # One unreachable source fails the update, though the others may hold all that is needed.
  $sudo apt-get update -qq || true
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    -o DPkg::Lock::Timeout=120 $packages >/dev/null
}
