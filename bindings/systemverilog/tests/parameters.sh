#!/bin/sh
# Each tool must take good parameters without a warning, and stop at a bad one and name it.
# Usage: parameters.sh SOURCE...
set -eu
sources=$*

# shellcheck disable=SC2086 # The sources are several words.
elaborate() {
    case $1 in
    verilator) verilator --lint-only -Wall --top-module "$2" -GORDER="$3" -GWIDTH="$4" $sources ;;
    iverilog) iverilog -g2012 -t null -s "$2" -P"$2.ORDER=$3" -P"$2.WIDTH=$4" $sources ;;
    yosys)
        yosys -q -p "read_verilog -defer -sv $sources" \
            -p "hierarchy -check -top $2 -chparam ORDER $3 -chparam WIDTH $4"
        ;;
    esac
}

while read -r core order width cause; do
    for tool in verilator iverilog yosys; do
        status=0
        output=$(elaborate $tool "crseq_${core}_core" "$order" "$width" 2>&1) || status=$?
        if [ -z "$cause" ]; then
            [ $status = 0 ] && [ -z "$output" ]
        else
            [ $status != 0 ] && printf %s "$output" | grep -q "crseq_${cause}_must_be"
        fi || { printf '%s\n' "$tool, $core, $order, $width:" "$output" >&2; exit 1; }
    done
    echo "test the $core at order $order, width $width ... ok"
done <<CASES
checker 15 1
checker 63 8
checker 31 64
generator 15 256
generator 13 64 ORDER
generator 32 64 ORDER
generator 31 0 WIDTH
generator 31 20 WIDTH
checker 0 8 ORDER
checker 65 8 ORDER
checker 31 3 WIDTH
checker 31 512 WIDTH
CASES
