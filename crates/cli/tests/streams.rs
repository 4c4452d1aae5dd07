//! `protect` and `recover`, on files and through pipes.

mod common;

use std::{fs, io::Write, process::Stdio};

use common::{command, run};
use serde_json::json;
use tempfile::TempDir;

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

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn file(&self, name: &str, contents: &[u8]) -> String {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    fn count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }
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
    });
    assert_eq!(outcome.stderr.parse::<serde_json::Value>().unwrap(), expected);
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
    run(&["protect", &folder.path(""), "-o", &output], "").refused(&[]);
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
            assert_eq!(outcome.unwrap().status.code(), Some(2));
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

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_nothing_behind() {
    let folder = Folder::new();
    let arguments = ["protect", "-", "-o", &folder.path("out")];
    let mut child = command(&arguments).stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the command is at work once this returns.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&vec![0; 1 << 21]).unwrap();
    assert_eq!(folder.count(), 1);
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!((child.wait().unwrap().code(), folder.count()), (Some(130), 0));
}

#[cfg(unix)]
#[test]
fn a_private_input_gives_a_private_stream() {
    use std::os::unix::fs::PermissionsExt;
    let folder = TempDir::new().unwrap();
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    fs::write(&input, "secret").unwrap();
    fs::set_permissions(&input, fs::Permissions::from_mode(0o600)).unwrap();
    run(&["protect", input.to_str().unwrap(), "-o", output.to_str().unwrap()], "");
    assert_eq!(fs::metadata(output).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn presets_name_codes_in_every_command() {
    let info = |name| run(&["info", name, "--json"], "");
    assert_eq!(info("short").stdout, info("line:q=256,k=224").stdout);
    info("shrot").refused(&["shrot", "short", "code name"]);
}
