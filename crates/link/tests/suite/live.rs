//! Frames that are ended early, and a reader that must not wait for more.

use std::{
    cell::RefCell,
    collections::VecDeque,
    io::{self, BufRead, Read, Write},
    time::Duration,
};

use agcodes_link::{Reader, Writer};

use crate::{FRAME_DATA, LINK, assert_damaged, assert_recovers, protected, random_bytes};

/// Writes each message and ends its frame. Returns the bytes sent for each message, followed by the
/// bytes that end the stream.
fn frames(code: &str, run: usize, messages: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut writer = Writer::with_name(Vec::new(), code).unwrap().survive(run).unwrap();
    let mut frames = Vec::new();
    for message in messages {
        writer.write_all(message).and_then(|()| writer.end_frame()).unwrap();
        writer.end_frame().unwrap();
        frames.push(std::mem::take(writer.get_mut()));
    }
    frames.push(writer.finish().unwrap());
    frames
}

/// A link on which a read that would wait fails the test.
struct Link<'a>(&'a RefCell<VecDeque<u8>>);

impl Read for Link<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.borrow().is_empty(), "the reader waits for more");
        self.0.borrow_mut().read(buffer)
    }
}

/// Each part is a pair of bytes to send and data to expect. Checks that the reader hands out that
/// data before the next part is sent.
fn assert_passed_on(parts: &[(Vec<u8>, Vec<u8>)]) {
    let link = RefCell::new(VecDeque::new());
    let mut reader = None;
    for (index, (sent, expected)) in parts.iter().enumerate() {
        link.borrow_mut().extend(sent);
        let reader = reader.get_or_insert_with(|| Reader::for_salvage(Link(&link)).unwrap());
        let mut found = vec![1; expected.len()];
        reader.read_exact(&mut found).unwrap();
        assert!(found == *expected, "part {index}");
    }
}

#[test]
fn each_frame_is_handed_out_before_another_byte_is_read() {
    let lengths = [1, 4096, FRAME_DATA, 70_000, 2 * FRAME_DATA, 3 * FRAME_DATA + 1, 5];
    let messages = lengths.map(|length| random_bytes(length, 1));
    for (code, run) in [(LINK, 0), (LINK, 4096), ("short", 0)] {
        let frames = frames(code, run, &messages);
        assert_recovers(&frames.concat(), &messages.concat());
        assert_passed_on(&frames.into_iter().zip(messages.clone()).collect::<Vec<_>>());
    }
}

#[test]
fn damage_holds_a_live_reader_up_by_one_frame_at_most() {
    let messages: Vec<_> = (0..8).map(|seed| random_bytes(30, seed)).collect();
    let mut frames = frames(LINK, 0, &messages);
    frames[1][..256].fill(0);
    frames[2].remove(400);
    frames[4].insert(400, 7);
    frames[5].clear();
    frames[6].splice(0..0, *b"noise between frames");
    let part =
        |sent: std::ops::Range<usize>| (frames[sent.clone()].concat(), messages[sent].concat());
    let after_loss = (frames[6].clone(), [&[0; 30], &messages[6][..]].concat());
    assert_passed_on(&[part(0..1), part(1..2), part(2..4), part(4..5), after_loss, part(7..8)]);
}

#[test]
fn a_reader_may_join_late_and_a_sender_may_start_again() {
    let messages: Vec<_> = (0..4).map(|seed| random_bytes(30, seed)).collect();
    let (killed, restarted) = (frames(LINK, 0, &messages), frames("short", 0, &messages[2..]));
    let joined = [&killed[0][900..], &killed[1]].concat();
    assert_passed_on(&[
        (joined, [&[0; 30], &messages[1][..]].concat()),
        (restarted[0].clone(), messages[2].clone()),
        (restarted[1].clone(), messages[3].clone()),
    ]);
    assert_passed_on(&[([&[0; 256], &killed[0][256..]].concat(), messages[0].clone())]);
}

#[test]
fn flushed_frames_in_a_streams_data_are_not_taken_for_its_own() {
    let inner = frames(LINK, 0, &[b"inner".into(), b"log".into()]).concat();
    for data in [[&inner[..], &random_bytes(50_000, 1)].concat(), inner] {
        let mut stream = protected(LINK, &data);
        stream[..256].fill(0);
        assert_recovers(&stream, &data);
    }
}

#[test]
fn one_misplaced_header_does_not_mislead_a_live_reader() {
    let messages: Vec<_> = (0..4).map(|seed| random_bytes(30, seed)).collect();
    let sent = frames(LINK, 1000, &messages);
    for source in 1..4 {
        let (mut frames, end) = (sent.clone(), sent[source].len());
        frames[1][..256].copy_from_slice(&sent[source][end - 256..]);
        assert_recovers(&frames.concat(), &messages.concat());
    }
}

#[test]
fn a_byte_dropped_from_a_long_headers_parity_is_repaired() {
    let messages: Vec<_> = (0..3).map(|seed| random_bytes(30, seed)).collect();
    for code in ["line:q=256,k=160", "line:q=256,k=100"] {
        let sent = frames(code, 500, &messages);
        for at in (100..1100).step_by(37) {
            let mut frames = sent.clone();
            frames[1].remove(at);
            assert_recovers(&frames.concat(), &messages.concat());
        }
    }
}

#[test]
fn flushed_frames_survive_a_run_across_them() {
    let messages: Vec<_> = (0..4).map(|seed| random_bytes(30, seed)).collect();
    let sent = frames(LINK, 2000, &messages).concat();
    for start in (0..sent.len() - 2008).step_by(331) {
        let mut stream = sent.clone();
        stream[start..start + 2000].fill(0);
        assert_recovers(&stream, &messages.concat());
        stream.drain(start..start + 2000);
        assert_recovers(&stream, &messages.concat());
    }
}

#[test]
fn the_timer_passes_data_on_with_no_further_call() {
    let (far_end, near_end) = io::pipe().unwrap();
    let writer = Writer::with_name(near_end, LINK).unwrap();
    let mut writer = writer.flush_within(Duration::from_millis(5)).unwrap();
    writeln!(writer, "first").unwrap();
    let mut lines = Reader::new(far_end).unwrap().lines();
    assert_eq!(lines.next().unwrap().unwrap(), "first");
    writeln!(writer, "second").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "second");
    drop(writer.finish().unwrap());
    assert!(lines.next().is_none());
}

#[test]
fn writes_within_the_delay_share_a_frame_and_a_drop_loses_none() {
    let (mut far_end, near_end) = io::pipe().unwrap();
    let writer = Writer::with_name(near_end, LINK).unwrap();
    let mut writer = writer.flush_within(Duration::from_secs(3600)).unwrap();
    write!(writer, "one, ").and_then(|()| write!(writer, "two")).unwrap();
    writer.flush().and_then(|()| write!(writer, ", three")).unwrap();
    drop(writer);
    let mut stream = Vec::new();
    far_end.read_to_end(&mut stream).unwrap();
    assert_eq!(stream.len(), 15 + 2 * 1032);
    assert_eq!(assert_damaged(&stream, b"one, two, three").data_len(), 15);
}

#[test]
fn the_timers_error_reaches_the_caller() {
    let (far_end, near_end) = io::pipe().unwrap();
    drop(far_end);
    let writer = Writer::with_name(near_end, LINK).unwrap();
    let mut writer = writer.flush_within(Duration::from_millis(1)).unwrap();
    let mut write = || {
        std::thread::sleep(Duration::from_millis(2));
        writer.write(b"x").err()
    };
    let error = (0..5000).find_map(|_| write()).unwrap();
    assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
    assert!(writer.finish().is_err());
}
