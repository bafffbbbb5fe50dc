# Reads valgrind's trace of fills.c, and fails if a fill loads a byte of its buffer before it has
# stored it. memcheck would object only if the result depended on that byte.

function number(hex,    value, i) {
    for (i = 1; i <= length(hex); i++) value = 16 * value + index("123456789abcdef", substr(hex, i, 1))
    return value
}

function fail(message) {
    print message ": " name
    failed = 1
    size = 0
}

$1 == "fill" { name = $0; start = number($2); size = $3; count = 0; split("", stored) }
$1 == "filled" { if (count < size) fail("the trace lacks some stores"); size = 0 }
$1 == "done" { done = 1 }

size && $1 ~ /^[LSM]$/ {
    split($2, access, ",")
    first = number(access[1]) - start
    for (byte = first; byte < first + access[2] && byte >= 0 && byte < size; byte++) {
        if (byte in stored) continue
        if ($1 != "S") fail("byte " byte " is loaded before it is stored")
        stored[byte] = ++count
    }
}

END {
    if (!done) fail("the program stopped early")
    exit failed
}
