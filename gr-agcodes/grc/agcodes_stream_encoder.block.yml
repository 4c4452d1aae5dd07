id: agcodes_stream_encoder
label: AG Stream Encoder
category: '[agcodes]'
flags: [python]

parameters:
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
-   id: flush
    label: Flush after (s)
    dtype: real
    default: '0.1'
-   id: guard
    label: Guard bytes
    dtype: int
    default: '64'
    hide: part

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ depth >= 1 }
- ${ 0 <= data_len <= 65535 }
- ${ flush >= 0 }
- ${ guard >= 0 }

templates:
    imports: import agcodes.gnuradio
    make: agcodes.gnuradio.stream_encoder(code=${code}, data_len=${data_len}, depth=${depth}, flush=${flush}, guard=${guard})

documentation: |-
    Turns packed bytes into whitened packets, each with a sync marker, a checksum and parity. The decoder needs the same code, data per packet and depth.

    Code: a preset (frame, short, link, strong), or a code over GF(2^m) such as hermitian:q=4,k=32.

    Data per packet: in bytes; 0 fills a block of the code.

    Flush after: the longest that a packet waits for input before it is sent part empty.

    Guard bytes: sent before the first packet and after a pause, for the modem to lock and to empty its filters.

    Tags stay with their bytes, except packet_len and those that start with tx_, which are dropped.

file_format: 1
