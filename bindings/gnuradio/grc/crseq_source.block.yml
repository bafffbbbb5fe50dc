id: crseq_source
label: Test Pattern Source
category: '[crseq]'
flags: [python]

parameters:
-   id: items
    label: Output Type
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
-   id: start
    label: Start Position
    dtype: int
    default: '0'
    hide: part
-   id: inverted
    label: Inverted
    dtype: bool
    default: 'False'
    hide: ${ 'none' if inverted else 'part' }

outputs:
-   domain: stream
    dtype: ${ items.type }

asserts:
- ${ 2 <= order <= 4095 }
- ${ order % 2 == 1 or rule in ('plain', 'prbs') }
- ${ 9 <= order <= 63 or rule != 'balanced' }
- ${ 3 <= order <= 63 or rule != 'prbs' }
- ${ polynomial == '' or rule == 'prbs' }
- ${ start >= 0 }

templates:
    imports: import crseq_gnuradio
    make: crseq_gnuradio.Source(${order}, '${rule}', ${join}, items='${items}', start=${start}, inverted=${inverted}, polynomial=${polynomial})
    callbacks:
    - set_inverted(${inverted})

documentation: |-
    An endless test pattern in which every word of Order bits occurs once in a period. A PRBS lacks
    the word of all zeros.

    The balanced rule suits links, and has the odd orders from 9 to 63. An empty Join is the default
    one. Floats are +1 and -1, and complex items are the same on the real axis.

    The prbs rule has every Order from 3 to 63. An empty Polynomial is the default, which is the
    standard one where there is one. Write any other as x^9+x^4+1.

file_format: 1
