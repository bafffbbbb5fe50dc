#!/bin/sh
# Usage: prelink.sh RAW.a OUT.a
#
# Turns rustc's ELF archive into one object whose only global symbols are crseq_*. The raw archive
# would replace the program's sqrt and other libm functions, and clash with a second Rust archive.
# Each function keeps its section, so that a link with --gc-sections drops what is never called.
# The tools are those of the C compiler CC, unless LD, OBJCOPY, READELF or AR names another.
set -eu

raw=$1
out=$2

# CC may hold flags, so it is split into words unless it is the path of a program.
compiler() {
    if [ -f "${CC:=cc}" ]; then "$CC" "$1"; else $CC "$1"; fi
}
: "${LD:=$(compiler -print-prog-name=ld)}" "${OBJCOPY:=$(compiler -print-prog-name=objcopy)}"
: "${AR:=$(compiler -print-prog-name=ar)}" "${READELF:=$(compiler -print-prog-name=readelf)}"

work=$(mktemp -d "$out.XXXXXX")
trap 'rm -rf "$work"' EXIT

# nm would miss them: where an LLVM plugin is installed, it reads the embedded bitcode instead.
"$READELF" -sW "$raw" >"$work/symbols"
awk '$5 == "GLOBAL" && $(NF - 1) != "UND" && $NF ~ /^crseq_/ { print $NF }' \
    "$work/symbols" >"$work/exports"
if [ ! -s "$work/exports" ]; then
    echo "prelink: $raw defines no crseq_ symbol" >&2
    exit 1
fi

set --
while read -r symbol; do set -- "$@" -u "$symbol"; done <"$work/exports"
if ! "$LD" -r --gc-sections "$@" "$raw" -o "$work/crseq.o"; then
    echo "prelink: $LD cannot link $raw; CC must be a compiler for the same processor" >&2
    exit 1
fi
"$OBJCOPY" --keep-global-symbols="$work/exports" -R .llvmbc -R .llvmcmd --strip-debug \
    "$work/crseq.o"
# A linker keeps one section group of each name, and might drop ours for another Rust archive's.
"$OBJCOPY" -R .group "$work/crseq.o"
# Bare-metal objects have no such note, and ld warns when only some of its inputs do.
case $(compiler -dumpmachine) in
*-none-eabi* | *-elf) "$OBJCOPY" -R .note.GNU-stack "$work/crseq.o" ;;
esac

"$AR" rcsD "$work/libcrseq.a" "$work/crseq.o"
mv -f "$work/libcrseq.a" "$out"
