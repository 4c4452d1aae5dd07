id: agcodes_stream_decoder
label: AG Stream Decoder
category: '[agcodes]'
flags: [python]

parameters:
-   id: soft
    label: Input
    dtype: enum
    options: ['False', 'True']
    option_labels: [Packed bytes, Soft bits]
    option_attributes:
        type: [byte, float]
-   id: code
    label: Code
    dtype: string
    default: frame
-   id: data_len
    label: Data per packet
    dtype: int
    default: '0'
-   id: depth
    label: Interleaving depth
    dtype: int
    default: '1'
    hide: part
-   id: strategy
    label: Soft strategy
    dtype: string
    default: gmd
    hide: ${ 'part' if soft == 'True' else 'all' }

inputs:
-   domain: stream
    dtype: ${ soft.type }

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ depth >= 1 }
- ${ 0 <= data_len <= 65535 }

templates:
    imports: import agcodes.gnuradio
    make: agcodes.gnuradio.stream_decoder(code=${code}, data_len=${data_len}, depth=${depth}, soft=${soft}, strategy=${strategy})

documentation: |-
    Finds the packets of the AG Stream Encoder, at any bit and in either polarity, and gives their data. It drops those that it cannot mend.

    Soft bits are one float for each bit, where positive means 1.

    Each packet's first byte has the tags packet_len, corrected_symbols, corrected_bits, margin and lost_packets. Other tags of the input are carried over, except those that start with tx_.

    If nothing comes out, a warning in the console names the likely cause, such as unpacked bits.

    Code: a preset (frame, short, link, strong), or a code over GF(2^m) such as hermitian:q=4,k=32.

    Data per packet: in bytes; 0 fills a block of the code.

    Soft strategy: any strategy of agcodes, such as gmd, chase, or for short codes osd:order=2.

file_format: 1
