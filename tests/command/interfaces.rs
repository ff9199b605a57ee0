//! `-i` and the signals, with shell scripts for tcpdump and dumpcap. `tests/peers/live-capture` has the real ones.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use crate::manual::text;
use crate::{BROKEN, HEALTHY, Output, Scratch, command, feed, out, run};

const DENIED: &str =
    "echo \"wan0: You don't have permission to perform this capture on that device\" >&2; exit 1";
const SILENCE: &str = "exec sleep 60";

/// A host whose PATH has only the capture programs that a test installs.
struct Host {
    programs: Scratch,
    files: Scratch,
}

impl Host {
    fn new() -> Self {
        Self {
            programs: Scratch::new(),
            files: Scratch::new(),
        }
    }

    /// A host whose tcpdump writes a capture, and then does something else.
    fn capturing(capture: &str, then: &str) -> Self {
        Self::new().with("tcpdump", &format!("cat {capture}; {then}"))
    }

    fn with(self, program: &str, script: &str) -> Self {
        let script = format!(
            "#!/bin/sh\nPATH='{}'\necho $$ >\"$0.pid\"\nprintf '[%s]' \"$@\" $TRIG_RIP_KEY >\"$0.arguments\"\n{script}\n",
            std::env::var("PATH").unwrap()
        );
        // Another test's child could inherit a file that we were writing, and it could then not be run.
        let mut install = Command::new("sh");
        install
            .args(["-c", "cat >\"$0\" && chmod +x \"$0\""])
            .arg(self.programs.path(program))
            .stdin(Stdio::piped());
        assert_eq!(feed(install, script.as_bytes()).status, 0);
        self
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = command(args);
        command.env("PATH", self.programs.path(""));
        command
    }

    fn run(&self, args: &[&str]) -> Output {
        feed(self.command(args), &[])
    }

    fn start(&self, args: &[&str]) -> Child {
        start(self.command(args))
    }

    /// Starts trig-rip with SIGHUP ignored, as `nohup` does.
    fn start_with_nohup(&self, args: &[&str]) -> Child {
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", "trap '' HUP; exec \"$@\"", "sh"])
            .arg(env!("CARGO_BIN_EXE_trig-rip"))
            .args(args)
            .env("PATH", self.programs.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        start(shell)
    }

    fn arguments(&self, program: &str) -> String {
        text(self.programs.path(&format!("{program}.arguments")))
    }

    fn is_tcpdump_running(&self) -> bool {
        let pid = text(self.programs.path("tcpdump.pid"));
        let pid = pid.trim().parse().unwrap();
        // In a container, nobody may reap an orphan.
        let is_zombie = std::fs::read_to_string(format!("/proc/{pid}/stat"))
            .is_ok_and(|stat| stat.contains(") Z "));
        !is_zombie && test_kill_process(Pid::from_raw(pid).unwrap()).is_ok()
    }
}

/// Returns once the capture has begun.
fn start(mut command: Command) -> Child {
    let mut child = command.spawn().unwrap();
    let mut line = String::new();
    BufReader::with_capacity(1, child.stderr.as_mut().unwrap())
        .read_line(&mut line)
        .unwrap();
    assert!(line.starts_with("trig-rip: capturing on wan0"), "{line}");
    child
}

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

fn finish(child: Child) -> Output {
    let output = child.wait_with_output().unwrap();
    Output {
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
        status: output.status.code().unwrap(),
    }
}

fn stop(child: Child) -> Output {
    send(&child, Signal::TERM);
    finish(child)
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(20));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
fn assert_fails(output: &Output, words: &[&str]) {
    assert_eq!(output.status, 2, "{}", output.err);
    for word in words {
        assert!(output.err.contains(word), "{word}: {}", output.err);
    }
}

#[test]
fn every_command_says_of_an_interface_what_it_says_of_the_file() {
    let host = Host::capturing(BROKEN, SILENCE);
    let commands: [&[&str]; 10] = [
        &["dump"],
        &["audit", "-q"],
        &["sessions"],
        &["network"],
        &["reach"],
        &["reach", "10.1.0.0/24"],
        &["flow"],
        &["routes"],
        &["calls"],
        &["mib"],
    ];
    for args in commands {
        let live = stop(host.start(&[args, &["-i", "wan0"]].concat()));
        let file = run(&[args, &[BROKEN]].concat());
        assert_eq!(
            (live.status, live.out),
            (file.status, file.out.replace(BROKEN, "wan0")),
            "{args:?}"
        );
    }
}

#[test]
fn each_signal_gives_the_report_and_leaves_nothing_behind() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let host = Host::capturing(BROKEN, SILENCE);
        let report = host.files.path("report.json");
        let child = host.start(&["audit", "-i", "wan0", "-o", &report]);
        assert!(host.is_tcpdump_running());
        send(&child, signal);
        assert_eq!(finish(child).status, 1);
        assert!(text(&report).contains("missing-ack"));
        assert_eq!(host.files.names(), ["report.json"]);
        assert!(!host.is_tcpdump_running());
    }
}

#[test]
fn a_second_sigterm_at_once_is_the_same_request_and_a_second_ctrl_c_quits() {
    for (signal, status, files) in [(Signal::TERM, 1, 1), (Signal::INT, 130, 0)] {
        let host = Host::capturing(BROKEN, SILENCE);
        let child = host.start(&["audit", "-i", "wan0", "-o", &host.files.path("report")]);
        send(&child, Signal::TERM);
        std::thread::sleep(Duration::from_millis(100));
        send(&child, signal);
        assert_eq!(finish(child).status, status);
        assert_eq!(host.files.names().len(), files);
    }
}

#[test]
fn a_signal_before_any_capture_leaves_no_unfinished_file() {
    let inputs = Scratch::new();
    let fifo = inputs.path("fifo");
    assert!(
        Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    for signal in [Signal::TERM, Signal::HUP] {
        let outputs = Scratch::new();
        let mut child = command(&["audit", "-o", &outputs.path("report"), &fifo])
            .spawn()
            .unwrap();
        wait_until(|| !outputs.names().is_empty());
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(outputs.names(), [""; 0]);
    }
}

#[test]
fn an_ignored_sighup_stays_ignored() {
    let host = Host::capturing(BROKEN, SILENCE);
    let mut child = host.start_with_nohup(&["audit", "-i", "wan0"]);
    send(&child, Signal::HUP);
    std::thread::sleep(Duration::from_millis(1500));
    assert_eq!(child.try_wait().unwrap(), None);
    assert_eq!(stop(child).status, 1);
}

#[test]
fn the_program_ends_on_a_silent_link_when_we_are_killed() {
    for start in [Host::start, Host::start_with_nohup] {
        let host = Host::capturing(HEALTHY, SILENCE);
        let mut child = start(&host, &["audit", "-i", "wan0"]);
        assert!(host.is_tcpdump_running());
        child.kill().unwrap();
        child.wait().unwrap();
        wait_until(|| !host.is_tcpdump_running());
    }
}

#[test]
fn a_program_that_will_not_end_is_killed() {
    let script = format!("trap '' HUP TERM PIPE; cat {HEALTHY}; {SILENCE}");
    let host = Host::new().with("tcpdump", &script);
    let output = host.run(&["dump", "-c", "1", "-i", "wan0"]);
    assert_eq!(output.out, out(&["dump", "-c", "1", HEALTHY]));
    assert_eq!(output.status, 0);
    assert!(!host.is_tcpdump_running());
}

#[test]
fn a_program_that_dies_gives_status_2_and_no_pass() {
    for (death, words) in [
        ("exit 0", "tcpdump ended (exit status: 0)"),
        ("kill -KILL $$", "SIGKILL"),
        (
            "yes '1 packet captured' | head -n 99999 >&2; printf 'tcpdump: It \\033 disappeared\\n' >&2",
            "disappeared",
        ),
    ] {
        let output = Host::capturing(HEALTHY, death).run(&["audit", "-i", "wan0"]);
        assert_fails(&output, &["wan0 is no longer captured", words]);
        assert!(output.out.contains("INCOMPLETE"), "{}", output.out);
        assert!(!output.err.contains('\x1b'));
    }
}

#[test]
fn the_arguments_reach_the_program_as_they_are_and_the_key_does_not() {
    let filter = "-z $(reboot); 'udp'";
    let cases = [
        (
            "tcpdump",
            format!("[--immediate-mode][-U][-w][-][-B][32768][-s][16000][-i][a b*][--][{filter}]"),
        ),
        (
            "dumpcap",
            format!("[-q][-w][-][-B][32][-f][{filter}][-i][a b*]"),
        ),
    ];
    for (program, arguments) in cases {
        let host = Host::new().with(program, "exit 1");
        let mut command = host.command(&["dump", "-i", "a b*", &format!("-f={filter}")]);
        command.env("TRIG_RIP_KEY", "secret");
        assert_fails(&feed(command, &[]), &[&format!("`{program} -D`")]);
        assert_eq!(host.arguments(program), arguments);
    }
}

#[test]
fn dumpcap_serves_where_tcpdump_cannot() {
    let host = Host::new()
        .with("tcpdump", DENIED)
        .with("dumpcap", &format!("cat {HEALTHY}; {SILENCE}"));
    for interfaces in [&["-i", "wan0"][..], &["-i", "wan0", "-i", "wan1"]] {
        let output = host.run(&[&["dump", "-c", "1"], interfaces].concat());
        assert_eq!(output.status, 0);
        assert!(output.err.contains("with dumpcap"), "{}", output.err);
    }
    assert!(
        host.arguments("dumpcap")
            .contains("[-i][wan0][-i][wan1][-C]")
    );
}

#[test]
fn a_capture_that_cannot_start_has_a_remedy() {
    let args = ["audit", "-i", "wan0"];
    assert_fails(
        &Host::new().run(&args),
        &["neither tcpdump nor dumpcap", "install"],
    );
    let host = Host::new().with("tcpdump", DENIED);
    assert_fails(&host.run(&args), &["tcpdump lacks the privilege", "sudo"]);
    assert_fails(
        &host.run(&["audit", "-i", "wan0", "-i", "wan1"]),
        &["several interfaces need dumpcap"],
    );
    let host = host.with("dumpcap", "echo 'dumpcap: No such device.' >&2");
    assert_fails(
        &host.run(&args),
        &["tcpdump lacks", "dumpcap says: No such device;"],
    );
}

#[test]
fn packets_that_the_program_dropped_are_told() {
    for (program, counts) in [
        ("tcpdump", "17 packets dropped by kernel"),
        (
            "dumpcap",
            "Packets received/dropped on interface 'wan0': 9/17 (pcap:17/dumpcap:0) (34.6%)",
        ),
    ] {
        let script = format!("echo \"{counts}\" >&2; cat {HEALTHY}; {SILENCE}");
        let host = Host::new().with(program, &script);
        let output = stop(host.start(&["audit", "-i", "wan0"]));
        assert!(output.err.contains("dropped 17 packets"), "{}", output.err);
    }
}

#[test]
fn what_cannot_go_with_an_interface_is_refused() {
    let cases: [(&[&str], &str); 5] = [
        (&["dump", "-i", "wan0", HEALTHY], "cannot go with a file"),
        (&["dump", "-i", "wan0", "udp", "port", "520"], "after -f"),
        (&["dump", "-f", "udp", HEALTHY], "dump -Y"),
        (&["dump", "-i", "-"], "without -i"),
        (
            &["audit", "-i", "a", "-i", "b", "--both-ends"],
            "--both-ends",
        ),
    ];
    for (args, remedy) in cases {
        assert_fails(&Host::new().run(args), &[remedy]);
    }
}
