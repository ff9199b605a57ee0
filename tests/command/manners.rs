//! Colour, width, help and completions.

use crate::{BROKEN, HEALTHY, cases, command, feed, json_lines, out, read, run};

#[test]
fn colour_is_off_in_a_pipe_unless_it_is_asked_for() {
    let has_colour = |args: &[&str], variables: &[&str]| {
        let mut audit = command(&[&["audit", BROKEN], args].concat());
        audit.envs(variables.iter().map(|name| (name, "1")));
        feed(audit, &[]).out.contains('\x1b')
    };
    assert!(has_colour(&["--color", "always"], &[]) && has_colour(&[], &["CLICOLOR_FORCE"]));
    assert!(!has_colour(&[], &[]) && !has_colour(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!has_colour(&["--color", "always", "--json"], &[]));
}

#[test]
fn the_mib_and_paragraphs_fit_80_columns() {
    let captures: Vec<_> = cases()
        .into_iter()
        .filter(|(_, case, _)| case["refused"].is_null())
        .map(|(.., capture)| capture)
        .collect();
    let captures = Vec::from_iter(captures.iter().map(String::as_str));
    let commands: [&[&str]; 1] = [&["mib"]];
    let texts = commands
        .map(|args| out(&[args, &captures].concat()))
        .into_iter();
    for text in texts.chain([&["explain", "missing-ack"][..], &["explain", "one-way"]].map(out)) {
        assert_eq!(text.lines().find(|line| line.chars().count() > 80), None);
    }
}

#[test]
fn each_command_has_an_example_in_its_help_and_a_part_in_the_manual_page() {
    let page = out(&["man"]);
    for name in [
        "dump",
        "audit",
        "sessions",
        "flow",
        "routes",
        "mib",
        "explain",
        "fields",
        "simulate",
        "completions",
    ] {
        assert!(
            out(&[name, "--help"]).contains(&format!("\n  trig-rip {name}")),
            "{name}"
        );
        assert!(
            page.contains(&format!(".SH \"TRIG-RIP {}\"", name.to_uppercase())),
            "{name}"
        );
    }
}

#[test]
fn the_committed_completions_are_current_and_have_every_rule() {
    let rules = json_lines(&out(&["explain", "--json"]));
    for (shell, file) in [
        ("bash", "trig-rip.bash"),
        ("zsh", "_trig-rip"),
        ("fish", "trig-rip.fish"),
        ("powershell", "trig-rip.ps1"),
    ] {
        let script = out(&["completions", shell]);
        let path = format!("completions/{file}");
        if std::env::var_os("TRIG_RIP_BLESS").is_some() {
            std::fs::write(&path, &script).unwrap();
        }
        assert!(
            read(&path) == script.as_bytes(),
            "{path} is out of date; run `TRIG_RIP_BLESS=1 cargo test`"
        );
        assert!(
            rules
                .iter()
                .all(|rule| script.contains(rule["rule"].as_str().unwrap())),
            "{shell}"
        );
    }
}

#[test]
fn bash_completions_have_a_case_for_each_command_that_they_can_name() {
    let script = out(&["completions", "bash"]);
    let names: Vec<_> = script
        .lines()
        .filter_map(|line| line.trim().strip_prefix("cmd=\"trig")?.strip_suffix('"'))
        .collect();
    assert!(names.len() > 10);
    assert_eq!(
        names
            .iter()
            .find(|name| !script.contains(&format!(" trig{name})\n"))),
        None
    );
}

#[test]
fn a_habit_from_tshark_gets_its_remedy() {
    assert!(
        run(&["dump", "-s", "0"])
            .err
            .contains("tcpdump -U -i IFACE")
    );
    assert!(run(&["-r", HEALTHY]).err.contains("trig-rip dump -r FILE"));
    assert!(
        run(&["dump", HEALTHY, "rip.command==10"])
            .err
            .contains("after -Y")
    );
    assert!(
        run(&["sessions", "--peer", "203.0.113.9", HEALTHY])
            .err
            .contains("no session of that --peer")
    );
}

#[test]
fn an_audit_of_a_session_that_is_not_there_does_not_pass() {
    let ran = run(&["audit", "-q", "--session", "9", HEALTHY]);
    assert!(ran.out.starts_with("INCOMPLETE"), "{}", ran.out);
    assert!(ran.err.contains("has no session 9"));
}
