#!/bin/sh
# Usage: code_size.sh ARCHIVE LIMIT
#
# Prints the code and constants that each set of calls takes from the firmware library, and fails if
# init and fill take LIMIT KiB, or if the library has static variables.
set -eu

archive=$1
limit=$2
ld=$(${CC:-cc} -print-prog-name=ld)
linked=$archive.linked
trap 'rm -f "$linked"' EXIT

# Sets `bytes`. Unwind tables are left out, as a firmware's linker script would do.
measure() {
    for name; do
        shift
        set -- "$@" "--require-defined=crseq_$name"
    done
    "$ld" -r --gc-sections "$@" "$archive" -o "$linked"
    sections=$(size -A "$linked")
    bytes=$(echo "$sections" | awk '
        $1 ~ /^\.(text|rodata|data\.rel\.ro)/ { bytes += $2; next }
        $1 ~ /^\.t?(data|bss)/ && $2 > 0 { print "static variable: " $1 >"/dev/stderr"; exit 1 }
        END { print bytes + 0 }')
    if [ "$bytes" -eq 0 ]; then
        echo "code_size.sh: size lists no code in $archive" >&2
        exit 1
    fi
}

set -- init_in fill_buffer
measure "$@"
fill=$bytes
echo "bytes of code and constants:"
echo "$* $fill"
for calls in 'next_bit next_bits fill_as get_window set_window' \
    'checker_init_in checker_feed checker_report' checker_verdict 'seek tell locate' \
    'word_format fill_symbols compare checker_clear' status_message; do
    # shellcheck disable=SC2086 # Each word is a call.
    set -- "$@" $calls
    measure "$@"
    echo "and $calls $bytes"
done

if [ "$fill" -ge $((1024 * limit)) ]; then
    echo "code_size.sh: init and fill take $fill bytes, and must stay under $limit KiB" >&2
    exit 1
fi
