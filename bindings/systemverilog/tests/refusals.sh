#!/bin/sh
# Each bad call must end the simulation and name its cause. Usage: refusals.sh PACKAGE_TB
set -eu
# shellcheck disable=SC3045 # dash and bash have it.
ulimit -c 0
while read -r name cause; do
    if output=$( ("$1" "+refusal=$name"; exit) 2>&1); then
        echo "$name was not refused" >&2
        exit 1
    fi
    echo "$output" | grep -q "crseq: .*$cause" || { echo "$name gave: $output" >&2; exit 1; }
    echo "test $name ... ok"
done <<CASES
wide-order order is out of range
negative-order order is out of range
even-order even order
balanced-order 9 to 63
bad-join complement-reverse
bad-polynomial not primitive
zero-window all zeros
negative-width 0 to 64 bits, not -1
wide-word 0 to 64 bits, not 4294967304
short-window 5 bits, not 4
bad-window only '0' and '1'
unlisted none has number 0
negative-list cannot hold -1
no-lock not locked
early-clear not locked yet
nan-limit error rate is out of range
high-limit error rate is out of range
percent-confidence confidence is out of range
nan-confidence confidence is out of range
negative-errors make no rate
negative-bits make no rate
freed NULL
freed-through-a-copy NULL
CASES
