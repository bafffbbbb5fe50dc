id: crseq_error_rate
label: Test Pattern Error Rate
category: '[crseq]'
flags: [python]

parameters:
-   id: items
    label: Input Type
    dtype: enum
    default: bits
    options: [bits, packed, float, complex]
    option_labels: [Bits (one to a byte), Packed bytes, Float, Complex]
    option_attributes:
        type: [byte, byte, float, complex]
    hide: part
-   id: order
    label: Order
    dtype: int
    default: '31'
-   id: rule
    label: Rule
    dtype: enum
    default: balanced
    options: [balanced, pcr3, pcr4, plain, prbs]
-   id: join
    label: Join
    dtype: string
    default: ''
    hide: ${ 'none' if join else 'all' if rule == 'prbs' else 'part' }
-   id: polynomial
    label: Polynomial
    dtype: string
    default: ''
    hide: ${ 'none' if polynomial or rule == 'prbs' else 'all' }
-   id: interval
    label: Bits per Report
    dtype: int
    default: '1000000'
    hide: part
-   id: print_summary
    label: Print Summary
    dtype: bool
    default: 'True'
    hide: part
-   id: max_error_rate
    label: Max Error Rate
    dtype: real
    default: '0'
    hide: part
-   id: confidence
    label: Confidence
    dtype: real
    default: '0.95'
    hide: part
-   id: print_verdict
    label: Print Verdict
    dtype: bool
    default: 'False'
    hide: part

inputs:
-   domain: stream
    dtype: ${ items.type }
-   domain: message
    id: clear
    optional: true

outputs:
-   domain: stream
    label: rate
    dtype: float
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 2 <= order <= 4095 }
- ${ order % 2 == 1 or rule in ('plain', 'prbs') }
- ${ 9 <= order <= 63 or rule != 'balanced' }
- ${ 3 <= order <= 63 or rule != 'prbs' }
- ${ polynomial == '' or rule == 'prbs' }
- ${ interval > 0 }
- ${ 0 <= max_error_rate <= 1 }
- ${ 0 < confidence < 1 }

templates:
    imports: import crseq_gnuradio
    make: crseq_gnuradio.ErrorRate(${order}, '${rule}', ${join}, items='${items}', interval=${interval}, print_summary=${print_summary}, max_error_rate=${max_error_rate}, confidence=${confidence}, print_verdict=${print_verdict}, polynomial=${polynomial})

documentation: |-
    Counts the errors and slips in a Test Pattern Source's bits. It finds the phase and the polarity
    itself, so it needs no reference stream and no delay.

    Order, Rule, Join and Polynomial must be the source's. Floats and complex items are one to a bit,
    and are sliced at zero on the real axis.

    A Max Error Rate of 0 allows no error. Under any other, the link passes only if the upper bound
    on its error rate, at this Confidence, is within it.

    clear: any message starts the counts again and keeps the lock. Before the first lock it only
    logs a warning.
    rate: the error rate so far, for each item, or 0.5 while there is no lock.
    report: a dictionary of the counts, with "passed" and the text of the "verdict".

file_format: 1
