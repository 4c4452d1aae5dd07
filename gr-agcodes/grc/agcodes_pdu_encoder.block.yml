id: agcodes_pdu_encoder
label: AG PDU Encoder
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

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out

asserts:
- ${ depth >= 1 }

templates:
    imports: import agcodes.gnuradio
    make: agcodes.gnuradio.pdu_encoder(code=${code}, depth=${depth}, checksum=${checksum})

documentation: |-
    Appends a checksum and parity to each PDU of bytes. The decoder needs the same settings.

    Code: a preset (frame, short, link, strong), or a code over GF(2^m) such as hermitian:q=4,k=32.

    Checksum: switch it off only if the data has one of its own. Without any, some damage gives wrong data.

file_format: 1
