id: agcodes_pdu_decoder
label: AG PDU Decoder
category: '[agcodes]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: string
    default: frame
-   id: depth
    label: Interleaving depth
    dtype: int
    default: '1'
    hide: part
-   id: checksum
    label: Checksum
    dtype: bool
    default: 'True'
    hide: part
-   id: strategy
    label: Soft strategy
    dtype: string
    default: gmd
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
-   domain: message
    id: dropped
    optional: true

asserts:
- ${ depth >= 1 }

templates:
    imports: import agcodes.gnuradio
    make: agcodes.gnuradio.pdu_decoder(code=${code}, depth=${depth}, checksum=${checksum}, strategy=${strategy})

documentation: |-
    Corrects each PDU of bytes, or of soft bits: one float for each bit, where positive means 1.

    The metadata gains corrected_symbols, corrected_bits and margin. What cannot be mended goes to the port dropped, and a warning in the console names the likely cause.

    Code: a preset (frame, short, link, strong), or a code over GF(2^m) such as hermitian:q=4,k=32.

    Soft strategy: any strategy of agcodes, such as gmd, chase, or for short codes osd:order=2.

file_format: 1
