//! `protect`, `recover` and `verify`, on files and through pipes.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::common::{Folder, Outcome, command, run};
use serde_json::json;

fn data() -> Vec<u8> {
    (0..20_000u32).map(|i| (i * i % 251) as u8).collect()
}

fn stream() -> Vec<u8> {
    run(&["protect", "-", "-o", "-"], data()).stdout
}

/// A stream that has lost its second piece of 4,096 bytes.
fn ruined_stream() -> Vec<u8> {
    let mut stream = stream();
    stream[5000..8000].fill(0);
    stream
}

#[test]
fn files_make_the_round_trip_with_the_code_that_the_stream_names() {
    let folder = Folder::new();
    let (input, stream, output) = (folder.file("a", &data()), folder.path("b"), folder.path("c"));
    for code in ["frame", "Hermitian: q=4, k=32"] {
        assert_eq!(run(&["protect", "--code", code, &input, "-o", &stream], "").text(), "");
        let outcome = run(&["recover", &stream, "-o", &output], "");
        assert_eq!((outcome.text(), &*outcome.stderr), ("", ""));
        assert!(fs::read(&output).unwrap() == data());
        assert_eq!(folder.count(), 3);
    }
}

#[test]
fn corrections_are_reported_on_standard_error() {
    let mut stream = stream();
    stream[1000] ^= 7;
    let outcome = run(&["recover", "-", "-o", "-", "--json"], &stream);
    assert!(outcome.status == 0 && outcome.stdout == data());
    let expected = json!({
        "whole": true, "code": "hermitian:q=16,k=3584", "data_len": 20_000, "blocks": 6,
        "corrected_symbols": 1, "corrected_bits": 3, "margin": 195,
        "lost": [], "truncated": false, "has_stray_bytes": false,
        "lost_headers": 0, "unreadable": [], "further_streams": [], "further_data": [],
        "has_all_data": true, "protection_left": 195.0 / 196.0,
    });
    assert_eq!(outcome.stderr.parse::<serde_json::Value>().unwrap(), expected);
    assert_eq!(run(&["verify", "-", "--json"], &stream).json(), expected);
    assert!(run(&["recover", "-", "-o", "-"], &stream).stderr.contains("margin: 195"));
}

#[test]
fn a_loss_is_named_and_leaves_the_output_alone_unless_salvaged() {
    let folder = Folder::new();
    let output = folder.file("out", b"older");
    let outcome = run(&["recover", "-", "-o", &output], ruined_stream());
    assert!(outcome.status == 1 && outcome.stderr.contains("lost bytes 4096-8191"));
    assert_eq!((fs::read(&output).unwrap(), folder.count()), (b"older".to_vec(), 1));

    assert_eq!(run(&["recover", "--salvage", "-", "-o", &output], ruined_stream()).status, 1);
    let mut expected = data();
    expected[4096..8192].fill(0);
    assert!(fs::read(&output).unwrap() == expected);
}

#[test]
fn truncation_and_trailing_garbage_give_status_1() {
    let stream = stream();
    for input in [&stream[..5], &stream[..stream.len() - 1], &[&stream[..], b"\n"].concat()] {
        assert_eq!(run(&["recover", "-", "-o", "-"], input).status, 1);
    }
}

#[test]
fn bad_input_is_refused_and_leaves_nothing() {
    let folder = Folder::new();
    let (output, missing) = (folder.path("out"), folder.path("missing"));
    run(&["recover", "--salvage", "-", "-o", &output], data()).refused(&["not a protected stream"]);
    run(&["recover", "-", "-o", &output], b"\x89AGCODES\x07 and more").refused(&["version 7"]);
    run(&["protect", &missing, "-o", &output], "").refused(&["missing"]);
    run(&["protect", &folder.path(""), "-o", &output], "").refused(&[&folder.path("")]);
    for (code, part) in [("hermitian:q=5,k=60", "GF(25)"), ("hermitian:q=64,k=250000", "65536")] {
        run(&["protect", "--code", code, "-", "-o", &output], "").refused(&[part]);
    }
    assert_eq!(folder.count(), 0);
}

#[cfg(unix)]
#[test]
fn the_input_is_never_replaced() {
    let folder = Folder::new();
    let (input, soft, hard) = (folder.file("in", &stream()), folder.path("s"), folder.path("h"));
    std::os::unix::fs::symlink(&input, &soft).unwrap();
    fs::hard_link(&input, &hard).unwrap();
    for verb in ["protect", "recover"] {
        for output in [&input, &soft, &hard] {
            run(&[verb, &input, "-o", output], "").refused(&["same file"]);
        }
        let open = || fs::OpenOptions::new().read(true).append(true).open(&input).unwrap();
        let from_redirection = command(&[verb, "-", "-o", &input]).stdin(open()).output();
        let to_redirection = command(&[verb, &input, "-o", "-"]).stdout(open()).output();
        for outcome in [from_redirection, to_redirection] {
            Outcome::from(outcome.unwrap()).refused(&["same file"]);
        }
    }
    assert!(fs::read(&input).unwrap() == stream());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    for verb in ["protect", "recover"] {
        run(&[verb, "-", "-o", "/dev/full"], stream()).refused(&["/dev/full", "space"]);
    }
}

#[test]
fn a_closed_pipe_ends_in_silence_but_hides_no_loss() {
    for (verb, input, status) in
        [("protect", data(), 0), ("recover", stream(), 0), ("recover", ruined_stream(), 1)]
    {
        let mut command = command(&[verb, "-", "-o", "-"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(&input).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.is_empty()), (Some(status), status == 0));
    }
}

#[test]
fn used_up_protection_is_never_silent() {
    let mut stream = stream();
    let parity = stream.len() - 256 - 6 * 512;
    stream[parity..].fill(0);
    let outcome = run(&["recover", "-", "-o", "-"], &stream);
    assert!(outcome.status == 0 && outcome.stdout == data());
    assert!(outcome.stderr.contains("protection is used up"), "{}", outcome.stderr);
}

#[test]
fn a_second_stream_is_named_and_salvaged() {
    let (twice, offset) = (stream().repeat(2), format!("starts at offset {}", stream().len()));
    for (flags, copies) in [(&[][..], 1), (&["--salvage"], 2)] {
        let outcome = run(&[&["recover", "-", "-o", "-"], flags].concat(), &twice);
        assert!(outcome.status == 1 && outcome.stdout == data().repeat(copies));
        assert!(outcome.stderr.contains(&offset), "{}", outcome.stderr);
    }
}

#[cfg(unix)]
#[test]
fn a_stalled_pipe_gets_every_frame_that_is_done() {
    use std::{io::Read, sync::mpsc, thread, time::Duration};
    const FRAME_DATA: usize = 913_408;

    let spawn = |verb, input: Stdio| {
        let mut command = command(&[verb, "-", "-o", "-"]);
        command.env("RAYON_NUM_THREADS", "8").stdin(input).stdout(Stdio::piped()).spawn().unwrap()
    };
    let mut protect = spawn("protect", Stdio::piped());
    let mut recover = spawn("recover", protect.stdout.take().unwrap().into());
    let (mut output, (sender, receiver)) = (recover.stdout.take().unwrap(), mpsc::channel());
    thread::spawn(move || {
        sender.send(output.read_exact(&mut vec![0; 4 * FRAME_DATA]).is_ok()).unwrap();
        std::io::copy(&mut output, &mut std::io::sink())
    });
    let mut input = protect.stdin.take().unwrap();
    input.write_all(&vec![1; 5 * FRAME_DATA]).unwrap();
    assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok(true));
    drop(input);
    assert!(protect.wait().unwrap().success() && recover.wait().unwrap().success());
}

#[test]
fn presets_name_codes_in_every_command() {
    let info = |name| run(&["info", name, "--json"], "");
    assert_eq!(info("short").json(), info("line:q=256,k=224").json());
    info("shrot").refused(&["shrot", "short", "code name"]);
}

#[test]
fn verify_has_the_status_of_recover_and_says_whether_the_data_is_there() {
    let stream = stream();
    let padded = [&stream[..], &[0; 100]].concat();
    for (input, status, parts) in [
        (&stream[..], 0, ["whole", "all 20000 bytes are there", "100%: the worst block takes 196"]),
        (&stream[..stream.len() - 856], 1, ["cut short", "all 20000 bytes are there", "74%"]),
        (&stream[..9000], 1, ["past repair, cut short", "11808 of 20000 bytes are lost", "none"]),
        (&padded, 1, ["do not belong", "all 20000 bytes are there", "100%"]),
        (&stream[..5], 1, ["cut short", "unknown", "none"]),
    ] {
        let outcome = run(&["verify", "-"], input);
        assert_eq!(
            (outcome.status, run(&["recover", "-", "-o", "-"], input).status),
            (status, status)
        );
        let text = String::from_utf8(outcome.stdout).unwrap();
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
    run(&["verify", "-"], "text").refused(&["standard input", "not a protected stream"]);
}

#[test]
fn sizes_shares_and_times_are_read_as_people_write_them() {
    let protect = |options: &[&str]| run(&[&["protect", "-", "-o", "-"], options].concat(), "data");
    let mut stream = protect(&["--survive", "4096"]).stdout;
    for size in ["4KiB", "4k", "4 KB", "0.00390625MiB"] {
        assert!(protect(&["--survive", size]).stdout == stream, "{size}");
    }
    stream[100..4196].fill(0);
    assert_eq!(run(&["recover", "-", "-o", "-"], stream).text(), "data");
    let stream = protect(&["--overhead", "10 %", "--flush", "1.5s"]).stdout;
    assert_eq!(run(&["verify", "-", "--json"], stream).json()["code"], "hermitian:q=16,k=3762");

    protect(&["--survive", "lots"]).refused(&["lots", "such as 512, 4KiB"]);
    protect(&["--survive", "2MiB"]).refused(&["2097152", "the limit is 1354496"]);
    protect(&["--overhead", "0.1"]).refused(&["such as 10%"]);
    protect(&["--overhead", "0.5%"]).refused(&["`0.5%`", "at least 1.1%"]);
    protect(&["--overhead", "10%", "--code", "short"]).refused(&["cannot be used with"]);
    protect(&["--flush", "200"]).refused(&["such as 200ms"]);
}

#[test]
fn flushed_lines_come_out_of_recover_while_the_input_is_open() {
    let piped = |arguments: &[&str], input: Stdio| {
        command(arguments).stdin(input).stdout(Stdio::piped()).spawn().unwrap()
    };
    let mut protect = piped(&["protect", "--flush", "10ms", "-", "-o", "-"], Stdio::piped());
    let mut recover = piped(&["recover", "-", "-o", "-"], protect.stdout.take().unwrap().into());
    let mut input = protect.stdin.take().unwrap();
    let mut output = BufReader::new(recover.stdout.take().unwrap()).lines();
    for line in ["one", "two", "three"] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), line);
    }
    drop(input);
    assert!(protect.wait().unwrap().success() && recover.wait().unwrap().success());
}

#[test]
fn a_flushed_file_keeps_its_data_when_the_command_is_killed() {
    let folder = Folder::new();
    let log = folder.file("log", b"older");
    run(&["protect", "--flush", "1s", "--code", "wrong", "-", "-o", &log], "").refused(&["wrong"]);
    assert_eq!(fs::read(&log).unwrap(), b"older");

    let mut protect = command(&["protect", "--flush", "0", "-", "-o", &log]);
    let mut protect = protect.stdin(Stdio::piped()).spawn().unwrap();
    protect.stdin.as_ref().unwrap().write_all(b"kept").unwrap();
    let has_arrived = |_| {
        std::thread::sleep(std::time::Duration::from_millis(5));
        fs::read(&log).unwrap().len() == 1036
    };
    assert!((0..4000).any(has_arrived));
    protect.kill().and_then(|()| protect.wait()).unwrap();
    let outcome = run(&["recover", &log, "-o", "-"], "");
    assert_eq!((outcome.status, &outcome.stdout[..]), (1, &b"kept"[..]));
}

#[cfg(unix)]
#[test]
fn an_input_that_cannot_be_read_leaves_the_output_of_a_live_stream_alone() {
    let folder = Folder::new();
    let keep = folder.file("keep", b"precious");
    folder.shell("agcodes protect --flush 1s . -o keep").refused(&[".: is a directory"]);
    // This standard input is open for writing only, so it fails at the first read.
    folder.shell("agcodes protect --flush 1s - -o keep 0> other").refused(&["standard input"]);
    folder.shell("agcodes protect --flush 1s . -o new").refused(&["directory"]);
    assert_eq!((fs::read(keep).unwrap(), folder.count()), (b"precious".to_vec(), 2));
}

#[test]
fn a_loss_on_a_live_link_ends_recover_while_the_input_is_open() {
    let mut writer = agcodes::link::Writer::with_name(Vec::new(), "link").unwrap();
    let frames = ["one", "two", "three"].map(|text| {
        writer.write_all(text.as_bytes()).and_then(|()| writer.end_frame()).unwrap();
        std::mem::take(writer.get_mut())
    });
    let mut recover = command(&["recover", "-", "-o", "-"]);
    recover.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut recover = recover.spawn().unwrap();
    let mut input = recover.stdin.take().unwrap();
    input.write_all(&[&frames[0][..], &frames[2]].concat()).unwrap();
    let outcome = Outcome::from(recover.wait_with_output().unwrap());
    assert_eq!((outcome.status, &outcome.stdout[..]), (1, &b"one"[..]));
    assert!(outcome.stderr.contains("lost bytes 3-5"), "{}", outcome.stderr);
}
