//! The `trig-rip` command, run as its users run it.

mod answers;
mod both_ends;
mod calls;
mod conformance;
mod extract;
mod extract_built;
mod files;
mod imports;
#[cfg(unix)]
mod interfaces;
mod listing;
mod manners;
mod manual;
mod names;
mod network;
mod outputs;
mod pipes;
mod probe;
mod reports;
mod rotated;
mod schemas;
mod settings;
mod times;
mod watch;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const HEALTHY: &str = "testdata/routers/bird-healthy-v2.pcap";
const LOSSY: &str = "testdata/routers/bird-lossy-a.pcap";
const BROKEN: &str = "testdata/routers/bird-acks-blocked.pcap";

struct Output {
    out: String,
    err: String,
    status: i32,
}

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_trig-rip"));
    command
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    for variable in ["TRIG_RIP_KEY", "CLICOLOR_FORCE", "NO_COLOR"] {
        command.env_remove(variable);
    }
    command
}

fn feed(mut command: Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may rightly stop reading early.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let text = |octets| String::from_utf8(octets).unwrap();
    Output {
        out: text(output.stdout),
        err: text(output.stderr),
        status: output.status.code().unwrap(),
    }
}

fn run(args: &[&str]) -> Output {
    feed(command(args), &[])
}

/// The standard output of a run that must not be refused.
#[track_caller]
fn out(args: &[&str]) -> String {
    let output = run(args);
    assert!(output.status < 2, "{args:?}: {}", output.err);
    output.out
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Each case's description, and the path of its capture.
fn cases() -> Vec<(PathBuf, Value, String)> {
    let files = ["routers", "spec", "field", "storms"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(Path::new("testdata").join(folder)).unwrap());
    let describe = |path: PathBuf| {
        let case: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let capture = path
            .with_file_name(case["capture"].as_str().unwrap())
            .to_str()
            .unwrap()
            .to_owned();
        (path, case, capture)
    };
    let paths = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "json"));
    let cases: Vec<_> = paths.map(describe).collect();
    assert!(cases.len() > 100);
    cases
}

/// A directory that is removed afterwards.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// A capture from `simulate`.
    fn simulated(&self, args: &[&str]) -> String {
        out(&[&["simulate", "-w", &self.path("simulated.pcap")], args].concat());
        self.path("simulated.pcap")
    }

    fn names(&self) -> Vec<String> {
        std::fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect()
    }
}

fn read(path: impl AsRef<Path>) -> Vec<u8> {
    std::fs::read(path).unwrap()
}
