//! A sender and a receiver on loopback UDP, with a channel that gets worse as they talk.
//!
//! Run it with `cargo run --release --example udp_link`. It ends by itself.
//!
//! The damage is done before sending, since the system drops a datagram whose UDP checksum is
//! wrong. On a real link, the codec belongs below any such check.

use std::{
    error::Error,
    net::{Ipv4Addr, UdpSocket},
    thread,
    time::Duration,
};

use agcodes::link::{Codec, Preset};
use rand::{Rng, RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// The most that UDP carries in a 1,500-byte frame.
const DATAGRAM: usize = 1472;
const PACKETS_PER_STAGE: usize = 50;
/// The share of bytes hit at random, and the length of one burst in each packet.
const STAGES: [(f64, usize); 6] =
    [(0.0, 0), (0.02, 0), (0.05, 0), (0.02, 64), (0.09, 0), (0.15, 0)];
const PATIENCE: Duration = Duration::from_secs(2);

fn main() -> Result<()> {
    let bind = || UdpSocket::bind((Ipv4Addr::LOCALHOST, 0));
    let (near, far) = (bind()?, bind()?);
    for (socket, peer) in [(&near, &far), (&far, &near)] {
        socket.connect(peer.local_addr()?)?;
        socket.set_read_timeout(Some(PATIENCE))?;
    }
    let codec = Codec::preset(Preset::Frame)?.checked();
    println!("{}: {} bytes of data in each {DATAGRAM}", codec.code(), codec.capacity(DATAGRAM));

    let senders_codec = codec.clone();
    let sender = thread::spawn(move || send(&near, senders_codec));
    let received = receive(&far, codec);
    sender.join().map_err(|_| "the sender panicked")??;
    received
}

/// Both ends can compute each packet's data, so that the receiver can check its results.
fn fill(data: &mut [u8], number: usize) {
    Xoshiro256PlusPlus::seed_from_u64(number as u64).fill_bytes(data);
}

fn send(socket: &UdpSocket, mut codec: Codec) -> Result<()> {
    let mut noise = Xoshiro256PlusPlus::seed_from_u64(u64::MAX);
    let (mut packet, data_len) = ([0; DATAGRAM], codec.data_len(DATAGRAM)?);
    for number in 0..STAGES.len() * PACKETS_PER_STAGE {
        let (data, parity) = packet.split_at_mut(data_len);
        fill(data, number);
        codec.encode_parity(data, parity)?;

        damage(&mut packet, STAGES[number / PACKETS_PER_STAGE], &mut noise);
        socket.send(&packet)?;
        // Waiting for an answer keeps the receiver's queue from overflowing.
        socket.recv(&mut [0])?;
    }
    Ok(())
}

fn damage(packet: &mut [u8], (rate, burst): (f64, usize), noise: &mut impl Rng) {
    let start = noise.random_range(0..=packet.len() - burst);
    for (offset, byte) in packet.iter_mut().enumerate() {
        if noise.random_bool(rate) || (start..start + burst).contains(&offset) {
            *byte ^= noise.random_range(1..=u8::MAX);
        }
    }
}

fn receive(socket: &UdpSocket, mut codec: Codec) -> Result<()> {
    let (mut packet, mut expected) = ([0; DATAGRAM], vec![0; codec.data_len(DATAGRAM)?]);
    println!("noise  burst  delivered  lost  bytes corrected  least margin");
    for (stage, (rate, burst)) in STAGES.into_iter().enumerate() {
        let (mut margins, mut corrected) = (Vec::new(), 0);
        for number in stage * PACKETS_PER_STAGE..(stage + 1) * PACKETS_PER_STAGE {
            let length = socket.recv(&mut packet)?;
            match codec.correct(&mut packet[..length], &[]) {
                Ok((data, report)) => {
                    fill(&mut expected, number);
                    if data != expected {
                        return Err(format!("packet {number} was miscorrected").into());
                    }
                    corrected += report.corrected_symbols();
                    margins.push(report.margin());
                }
                Err(agcodes::Error::Undecodable { .. }) => {}
                Err(error) => return Err(error.into()),
            }
            socket.send(&[0])?;
        }
        let (percent, delivered) = (100.0 * rate, margins.len());
        let lost = PACKETS_PER_STAGE - delivered;
        let margin = margins.iter().min().map_or("-".into(), usize::to_string);
        println!(
            "{percent:4.0}%  {burst:5}  {delivered:9}  {lost:4}  {corrected:15}  {margin:>12}"
        );
    }
    Ok(())
}
