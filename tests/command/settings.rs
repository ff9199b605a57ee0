//! `trig-rip.toml`: how it is found and read, what it accepts, and what it expects.

use serde_json::{Value, json};

use crate::{BROKEN, HEALTHY, LOSSY, Output, Scratch, cases, command, feed, out, read, run};

const TEAM: &str = "testdata/settings/team.toml";
const FIRST_RELEASE: &str = "testdata/settings/first-release.toml";
/// It has `missing-ack` in sessions 6 and 8, and `route-flap` in session 4.
const TWO_STALLED: &str = "testdata/field/flap-seen-on-backup.pcap";
/// The hub withdraws 10.9.0.0/24. Two spokes' acks are then dropped, and it withdraws 10.9.1.0/24 and adds 10.8.0.0/24 and a default route.
const HUB: &str = "testdata/settings/bird-hub-two-stalled.pcap";
const SITE_DOWN: &str = "testdata/field/bird-site-down.pcap";

fn with(settings: impl AsRef<[u8]>, args: &[&str]) -> Output {
    let scratch = Scratch::new();
    run(&[args, &["--config", &scratch.file("s.toml", settings)]].concat())
}

#[track_caller]
fn report(settings: &str, args: &[&str]) -> Value {
    let output = with(settings, &[&["audit", "--json"], args].concat());
    assert!(output.status < 2, "{}", output.err);
    serde_json::from_str(&output.out).unwrap()
}

/// One key of each error and warning in a list of a report.
fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    let findings = list.as_array().into_iter().flatten();
    let serious = findings.filter(|finding| finding["severity"] != "note");
    serious
        .map(|finding| finding[key].as_str().unwrap())
        .collect()
}

fn accept(rule: &str, more: &str) -> String {
    format!("[[accept]]\nrule = '{rule}'\nreason = 'known'\n{more}\n")
}

fn expect(at: &str, routes: &str) -> String {
    format!("[[expect]]\nat = '{at}'\n{routes}\n")
}

#[test]
fn the_nearest_file_is_used_unless_a_flag_says_otherwise() {
    let scratch = Scratch::new();
    std::fs::create_dir_all(scratch.path("site/lab")).unwrap();
    scratch.file("trig-rip.toml", "ignore = ['missing-ack']");
    scratch.file("site/trig-rip.toml", "fail-on = 'never'");
    let capture = scratch.file("a.pcap", read(BROKEN));
    let audit = |directory, args: &[&str]| {
        let mut command = command(&[&["audit", "--json", &capture], args].concat());
        command.current_dir(scratch.path(directory));
        let output = feed(command, &[]);
        let summary = serde_json::from_str::<Value>(&output.out).unwrap()["summary"].take();
        let file = summary["config"]
            .as_str()
            .map(|file| file.replace('\\', "/"));
        json!([file, summary["verdict"], output.status])
    };
    assert_eq!(audit("", &[]), json!(["trig-rip.toml", "PASS", 0]));
    assert_eq!(
        audit("site/lab", &[]),
        json!(["../trig-rip.toml", "FAIL", 0])
    );
    assert_eq!(
        audit("site", &["--config", "../trig-rip.toml"]),
        json!(["../trig-rip.toml", "PASS", 0])
    );
    assert_eq!(audit("site", &["--no-config"]), json!([null, "FAIL", 1]));
}

#[test]
fn a_flag_wins_over_a_section_and_a_section_over_the_top() {
    let status = |settings, args: &[&str]| with(settings, &[&["audit"], args].concat()).status;
    assert_eq!(status("fail-on = 'warning'", &[LOSSY]), 1);
    assert_eq!(
        status("fail-on = 'warning'", &[LOSSY, "--fail-on", "error"]),
        0
    );
    assert_eq!(
        status("fail-on = 'warning'\n[audit]\nfail-on = 'never'", &[LOSSY]),
        0
    );
    assert_eq!(
        status("fail-on = 'warning'\n[probe]\nfail-on = 'never'", &[LOSSY]),
        1
    );
    assert_eq!(
        status(
            "ignore = ['missing-ack']",
            &[BROKEN, "--deny", "missing-ack"]
        ),
        1
    );
    assert_eq!(
        status(
            "ignore = ['missing-ack']",
            &[BROKEN, "--ignore", "route-flap"]
        ),
        1
    );
    let junit = "format = 'junit'";
    assert!(with(junit, &["audit", HEALTHY]).out.starts_with("<?xml"));
    assert!(
        with(junit, &["audit", "--json", HEALTHY])
            .out
            .starts_with('{')
    );
    assert_eq!(
        with(junit, &["network", HEALTHY]).out,
        out(&["network", HEALTHY])
    );
    let scratch = Scratch::new();
    with(junit, &["audit", "-o", &scratch.path("a.html"), HEALTHY]);
    assert!(read(scratch.path("a.html")).starts_with(b"<!DOCTYPE"));
}

#[test]
fn names_serve_every_command_and_a_flag_renames() {
    let names = "[names]\nhub = ['192.0.2.5']\nyork = '192.0.2.6'";
    assert_eq!(
        with(names, &["sessions", "--peer", "york", HEALTHY]).out,
        out(&[
            "sessions",
            "--name",
            "hub=192.0.2.5",
            "--name",
            "york=192.0.2.6",
            HEALTHY
        ])
    );
    let renamed = with(
        names,
        &["dump", "-c", "4", "--name", "leeds=192.0.2.6", HEALTHY],
    )
    .out;
    let decomposed = "[names]\n'Zu\u{308}rich' = '192.0.2.6'";
    assert_eq!(
        with(decomposed, &["sessions", "--peer", "Z\u{fc}rich", HEALTHY]).status,
        0
    );
    assert!(renamed.contains("hub") && renamed.contains("leeds") && !renamed.contains("york"));
}

#[test]
fn a_key_file_is_beside_the_settings_and_gives_way_to_other_keys() {
    let scratch = Scratch::new();
    scratch.file("lab.keys", "wrong");
    let settings = scratch.file("s.toml", "key-file = 'lab.keys'");
    let args = [
        "audit",
        "--config",
        &settings,
        "testdata/routers/bird-auth-md5.pcap",
    ];
    assert!(run(&args).out.contains("auth-failed"));
    std::fs::remove_file(scratch.path("lab.keys")).unwrap();
    assert_eq!(run(&args).status, 2);
    let mut with_variable = command(&args);
    with_variable.env("TRIG_RIP_KEY", "wrong");
    assert_eq!(feed(with_variable, &[]).status, 1);
    let overwriting = run(&["audit", "--config", &settings, "-o", &settings, HEALTHY]);
    assert!(
        overwriting.err.contains("would overwrite"),
        "{}",
        overwriting.err
    );
}

#[test]
fn accepting_one_link_hides_no_other() {
    let all = report("", &[TWO_STALLED]);
    let findings = all["findings"].as_array().unwrap().iter();
    let stalled: Vec<_> = findings
        .filter(|finding| finding["rule"] == "missing-ack")
        .collect();
    let of = |finding: &Value| accept("missing-ack", &format!("peer = {}", finding["src"]));
    let one = report(&of(stalled[0]), &[TWO_STALLED]);
    assert_eq!(one["accepted"][0]["frame"], stalled[0]["frame"]);
    assert_eq!(one["accepted"][0]["accepted"]["reason"], "known");
    assert_eq!(one["summary"]["verdict"], "FAIL");
    let both = report(&(of(stalled[0]) + &of(stalled[1])), &[TWO_STALLED]);
    assert_eq!(both["summary"]["verdict"], "PASS");
    let junit = with(of(stalled[0]), &["audit", "--format", "junit", TWO_STALLED]).out;
    assert!(junit.contains("<failure") && junit.contains("missing-ack (accepted)"));
}

#[test]
fn either_router_of_a_session_accepts_its_findings() {
    let mut tried = 0;
    for (.., capture) in cases().iter().filter(|case| !case.2.contains("storm")) {
        let Ok(all) = serde_json::from_str::<Value>(&run(&["audit", "--json", capture]).out) else {
            continue;
        };
        let [session] = &all["sessions"].as_array().unwrap()[..] else {
            continue;
        };
        let findings = all["findings"].as_array().unwrap().iter();
        let Some(finding) = findings
            .rev()
            .find(|finding| finding["session"].is_number())
        else {
            continue;
        };
        let rule = finding["rule"].as_str().unwrap();
        for peer in session["peers"].as_array().unwrap() {
            let output = with(accept(rule, &format!("peer = {peer}")), &["audit", capture]);
            if !output.err.contains("is a group") {
                assert!(
                    output.out.contains(&format!("accepted[{rule}]")),
                    "{capture} {peer}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 50);
}

#[test]
fn an_accept_that_is_too_narrow_is_unused_and_says_why() {
    for (narrowing, miss) in [
        (
            "peer = '192.0.2.6'\ncause = 'acks-lost'\ndestination = '10.80.0.0/16'",
            None,
        ),
        (
            "destination = ['10.80.24.0/24', '10.80.0.0/24', '10.80.200.0/24']",
            None,
        ),
        ("peer = '192.0.2.7'", Some("`peer`")),
        ("cause = 'one-way'", Some("`cause`")),
        (
            "destination = '0.0.0.0/0'",
            Some("none about this `destination`"),
        ),
        (
            "destination = '10.80.24.0/24'",
            Some("other destinations as well"),
        ),
    ] {
        let output = with(accept("missing-ack", narrowing), &["audit", BROKEN]);
        assert_eq!(output.status, i32::from(miss.is_some()), "{narrowing}");
        assert_eq!(
            output.out.contains("warning[unused-accept]"),
            miss.is_some()
        );
        assert!(
            output.out.contains(miss.unwrap_or("accepted: known")),
            "{}",
            output.out
        );
    }
}

#[test]
fn an_accept_is_unused_only_if_the_whole_run_could_have_matched_it() {
    let settings = accept("missing-ack", "");
    let is_unused =
        |args: &[&str]| each(&report(&settings, args)["findings"], "rule") == ["unused-accept"];
    assert!(is_unused(&[HEALTHY]) && is_unused(&[HEALTHY, HEALTHY]));
    assert!(!is_unused(&[BROKEN, HEALTHY]));
    assert!(!is_unused(&[HEALTHY, "--peer", "192.0.2.5"]));
    assert!(!is_unused(&[HEALTHY, "--ignore", "missing-ack"]));
    assert!(!is_unused(&[BROKEN, "--max-findings", "0"]));
}

#[test]
fn findings_past_the_cap_are_accepted_too() {
    let scratch = Scratch::new();
    let capture = scratch.simulated(&[
        "--routes",
        "2000",
        "--duration",
        "200000",
        "--loss",
        "0.3",
        "--restarts",
        "30",
    ]);
    let args = [&capture, "--select", "retransmission"];
    let all = report("", &args)["summary"].take();
    let accepted = report(&accept("retransmission", "peer = '192.0.2.2'"), &args)["summary"].take();
    assert!(all["omitted"].is_number(), "{all}");
    assert_eq!(
        [&accepted["accepted"], &accepted["warnings"]],
        [&all["warnings"], &json!(0)]
    );
}

#[test]
fn what_an_accepted_finding_alone_explains_is_accepted() {
    let cut = report(
        &accept("circuit-down", ""),
        &["testdata/field/pppd-line-cut.pcap"],
    );
    assert_eq!(cut["summary"]["verdict"], "PASS");
    assert!(each(&cut["accepted"], "rule").contains(&"missing-ack"));

    let effect = report(
        &accept("missing-ack", ""),
        &["testdata/field/pppd-line-cut.pcap"],
    );
    assert!(each(&effect["findings"], "rule").contains(&"circuit-down"));

    let withdrawn = expect("192.0.2.6", "lacks = ['10.80.24.0/24']");
    let unaccepted = with(&withdrawn, &["audit", BROKEN]).out;
    assert!(
        unaccepted.contains("explained by missing-ack, frame 35"),
        "{unaccepted}"
    );
    let accepted = report(&(withdrawn + &accept("missing-ack", "")), &[BROKEN]);
    assert_eq!(accepted["summary"]["verdict"], "PASS");
    assert_eq!(
        accepted["accepted"][1]["accepted"]["follows"],
        "missing-ack"
    );

    let never_exported = expect("192.0.2.6", "has = ['10.1.0.0/24']") + &accept("missing-ack", "");
    assert_eq!(
        each(&report(&never_exported, &[BROKEN])["findings"], "rule"),
        ["expected-route"]
    );
}

#[test]
fn an_accepted_link_excuses_only_what_it_would_have_delivered() {
    for (routes, verdict) in [
        ("has = ['10.8.0.0/24']", "PASS"),
        ("lacks = ['10.9.1.0/24']", "PASS"),
        ("lacks = ['0.0.0.0/0']", "FAIL"),
        ("has = ['10.9.0.0/24']", "FAIL"),
        ("has = ['10.9.1.0/24']", "FAIL"),
        (
            "has = [{ destination = '10.8.0.0/24', metric = 5 }]",
            "FAIL",
        ),
        (
            "has = [{ destination = '10.8.0.0/24', via = '192.0.3.2' }]",
            "FAIL",
        ),
    ] {
        let settings = accept("missing-ack", "") + &expect("192.0.1.2", routes);
        assert_eq!(
            report(&settings, &[HUB])["summary"]["verdict"],
            verdict,
            "{routes}"
        );
    }
}

#[test]
fn an_accept_weighs_every_destination_of_a_long_finding() {
    let all = report("", &[SITE_DOWN])["findings"].take();
    let is_long = |finding: &&Value| finding["destination_count"].as_u64() > Some(25);
    let finding = all.as_array().unwrap().iter().find(is_long).unwrap();
    let rule = finding["rule"].as_str().unwrap();
    let accepted = |destinations: &Value| {
        let settings = accept(rule, &format!("destination = {destinations}"));
        report(&settings, &[SITE_DOWN])["accepted"][0].clone()
    };
    assert!(accepted(&finding["destinations"]).is_null());
    let whole = accepted(&json!(["0.0.0.0/1", "128.0.0.0/1"]));
    assert_eq!(whole["destinations"], finding["destinations"]);
}

#[test]
fn the_cap_changes_nothing_that_is_accepted() {
    let scratch = Scratch::new();
    let lossy = [
        "--routes",
        "2000",
        "--duration",
        "200000",
        "--loss",
        "0.3",
        "--restarts",
        "30",
    ];
    let capture = scratch.simulated(&lossy);
    let settings = accept("retransmission", "peer = '192.0.2.2'")
        + &accept("missing-ack", "destination = '10.0.0.0/9'")
        + &expect("192.0.2.2", "has = ['10.1.0.0/24']");
    let counts = |cap| {
        let summary = report(&settings, &[&capture, "--max-findings", cap])["summary"].take();
        ["errors", "warnings", "notes", "accepted", "verdict"].map(|key| summary[key].clone())
    };
    assert_eq!(counts("0"), counts("1000000"));
}

#[test]
fn an_expectation_does_not_pass_on_what_the_capture_cut_or_missed() {
    let whole = read(HUB);
    let mut frames = Vec::new();
    let mut rest = &whole[24..];
    while !rest.is_empty() {
        let length = u32::from_le_bytes(rest[8..12].try_into().unwrap());
        frames.push(rest.split_off(..16 + length as usize).unwrap().to_vec());
    }
    let cut = |frame: &Vec<u8>| {
        let mut frame = frame[..frame.len().min(116)].to_vec();
        let length = frame.len() as u32 - 16;
        frame[8..12].copy_from_slice(&length.to_le_bytes());
        frame
    };
    // The tables are exchanged in the first 57 frames. Frame 27 has a part of the hub's, and frame 30 is its ack.
    let healthy = &frames[..57];
    let scratch = Scratch::new();
    for (frames, doubt) in [
        (healthy.to_vec(), None),
        (healthy.iter().map(cut).collect(), Some("cut or missed")),
        (
            [&healthy[..26], &healthy[27..]].concat(),
            Some("cut or missed"),
        ),
        (healthy[..27].to_vec(), Some("all of its table yet")),
    ] {
        let capture = scratch.file("a.pcap", [&whole[..24], &frames.concat()].concat());
        let output = with(
            expect("192.0.1.2", "lacks = ['0.0.0.0/0']"),
            &["audit", &capture],
        );
        assert_eq!(output.status, i32::from(doubt.is_some()), "{}", output.out);
        assert!(
            output.out.contains(doubt.unwrap_or("PASS")),
            "{}",
            output.out
        );
    }
}

#[test]
fn a_route_is_not_had_from_a_neighbour_that_the_router_does_not_hear() {
    for (capture, at, route) in [
        ("plain-wide-subnet", "10.0.0.1", "193.2.0.0/24"),
        (
            "triggered-peer-reverts-to-plain",
            "192.0.2.2",
            "198.51.100.0/25",
        ),
    ] {
        let capture = format!("testdata/field/{capture}.pcap");
        let output = with(
            expect(at, &format!("has = ['{route}']")),
            &["audit", &capture],
        );
        assert!(output.out.contains("cannot tell"), "{}", output.out);
    }
}

#[test]
fn other_commands_name_the_file_on_standard_error_and_only_dump_takes_deltas() {
    for command in [
        "dump", "sessions", "network", "routes", "flow", "calls", "mib", "watch",
    ] {
        let Output { out, err, status } = with("time = 'd'", &[command, HEALTHY]);
        assert!(status == 0 && !out.contains("s.toml"), "{command}: {err}");
        assert!(
            err.contains("settings are from") && err.contains("s.toml"),
            "{command}: {err}"
        );
    }
    assert_eq!(
        with("time = 'd'", &["dump", HEALTHY]).out,
        out(&["dump", "-t", "d", HEALTHY])
    );
}

#[test]
fn an_expectation_passes_only_if_the_capture_shows_it() {
    const ONE_WAY: &str = "testdata/routers/bird-one-way.pcap";
    const MID_SESSION: &str = "testdata/spec/triggered-starts-mid-session-ipx-sap.pcap";
    let route = |more| format!("has = [{{ destination = '10.38.1.0/24', {more} }}]");
    let (right, metric, via) = (
        route("metric = 9, via = '192.0.2.5'"),
        route("metric = 2"),
        route("via = '192.0.2.9'"),
    );
    let mid_session = report("", &[MID_SESSION]);
    let server = mid_session["sessions"][0]["peers"][1].as_str().unwrap();
    for (capture, at, routes, headline) in [
        (
            HEALTHY,
            "192.0.2.6",
            "has = ['10.38.1.0/24', '10.47.0.0/24']\nlacks = ['0.0.0.0/0']",
            None,
        ),
        (HEALTHY, "192.0.2.6", &right, None),
        (HEALTHY, "192.0.2.6", &metric, Some("but not at metric 2")),
        (HEALTHY, "192.0.2.6", &via, Some("but not via 192.0.2.9")),
        (
            HEALTHY,
            "192.0.2.6",
            "has = ['10.1.0.0/24']",
            Some("192.0.2.6 lacks 10.1.0.0/24"),
        ),
        (
            HEALTHY,
            "192.0.2.6",
            "lacks = ['10.38.1.0/24']",
            Some("which it should lack"),
        ),
        (
            HEALTHY,
            "192.0.2.6",
            "lacks = ['2001:db8::/32']",
            Some("cannot tell"),
        ),
        (
            HEALTHY,
            "192.0.2.99",
            "lacks = ['0.0.0.0/0']",
            Some("cannot tell"),
        ),
        (
            ONE_WAY,
            "192.0.2.5",
            "lacks = ['0.0.0.0/0']",
            Some("cannot tell"),
        ),
        (
            MID_SESSION,
            server,
            "lacks = ['0004:NONE']",
            Some("cannot tell"),
        ),
        (
            SITE_DOWN,
            "192.0.2.6",
            "has = ['10.74.16.0/24']",
            Some("lacks 10.74.16.0/24"),
        ),
        (SITE_DOWN, "192.0.2.6", "lacks = ['10.74.16.0/24']", None),
    ] {
        let report = report(&expect(at, routes), &[capture, "--select", "bad-route"]);
        let messages = each(&report["findings"], "message");
        assert_eq!(
            messages.len(),
            usize::from(headline.is_some()),
            "{routes}: {messages:?}"
        );
        assert!(
            headline.is_none_or(|headline| messages[0].contains(headline)),
            "{messages:?}"
        );
    }
}

#[test]
fn a_router_need_be_in_only_one_capture_of_a_run() {
    let settings = expect("192.0.2.14", "has = ['10.50.0.0/24']");
    assert_eq!(
        report(&settings, &[SITE_DOWN, HEALTHY])["summary"]["errors"],
        0
    );
    assert_eq!(
        report(&settings, &[HEALTHY, HEALTHY])["summary"]["errors"],
        1
    );
    assert_eq!(
        report(&settings, &[HEALTHY, "--peer", "192.0.2.5"])["summary"]["errors"],
        0
    );
}

#[test]
fn every_format_shows_the_file_the_reason_and_what_is_unused() {
    let settings =
        accept("missing-ack", "").replace("known", "<Ticket> 412") + &accept("route-flap", "");
    for (format, accepted, unused) in [
        ("text", "accepted: <Ticket> 412", "s.toml, line 5"),
        ("json", r#""reason":"<Ticket> 412""#, r#""config_line":5"#),
        (
            "junit",
            r#"<skipped message="accepted: &lt;Ticket&gt; 412"#,
            "s.toml, line 5",
        ),
        (
            "github",
            "title=missing-ack (accepted)::",
            "s.toml,line=5,title=unused-accept",
        ),
        ("html", "accepted: &#60;Ticket&#62; 412", "s.toml, line 5"),
    ] {
        let Output { out, status, .. } = with(&settings, &["audit", "--format", format, BROKEN]);
        assert!(
            status == 0 && out.contains(accepted) && out.contains(unused),
            "{out}"
        );
        assert!(
            out.contains("Settings are from") || out.contains(r#""config":"#),
            "{out}"
        );
        assert!(
            !out.contains("::error") && !out.contains("<failure"),
            "{out}"
        );
    }
    let schema = serde_json::from_slice(&read("docs/schema/audit.schema.json")).unwrap();
    assert!(jsonschema::is_valid(&schema, &report(&settings, &[BROKEN])));
}

#[test]
fn a_mistake_names_its_line_its_cause_and_a_remedy() {
    for (settings, message) in [
        (
            "\nretransmit_timer = 1",
            "line 2: there is no `retransmit_timer` among the settings; did you mean `retransmit-timer`?",
        ),
        (
            "retransmit-timer = 0",
            "line 1: `retransmit-timer` cannot be `0`: write a number of seconds above zero",
        ),
        ("fail-on = 'warnings'", "did you mean `warning`?"),
        ("fail-on = warning", "line 1: "),
        ("fail-on = \u{201c}warning\u{201d}", "straight quotes"),
        ("peer = ['york']", "line 1: `peer` cannot be `york`"),
        ("merge = 'yes'", "write true or false"),
        (
            "merge = true\nboth-ends = true",
            "line 2: `both-ends` cannot go with `merge`",
        ),
        (
            "ignore = [\n'missing-ack',\n'missing-akc']",
            "line 3: `ignore` cannot be `missing-akc`: there is no such rule; did you mean",
        ),
        ("key = 'hunter2'", "`key` is not a setting"),
        ("key = hunter2", "line 1: "),
        ("[probe]\nkey = 'hunter2'", "TRIG_RIP_KEY"),
        ("[names]\nkey = 'hunter2'", "TRIG_RIP_KEY"),
        (
            "output = 'a.xml'",
            "name a file to write on the command line",
        ),
        (
            "[flow]\ntime = 'd'",
            "line 2: `time` cannot be `d`: only `dump`",
        ),
        ("local-port = 5", "put it below [probe]"),
        (
            "[probe]\nselect = ['missing-ack']",
            "line 2: `select` cannot be `missing-ack`",
        ),
        (
            "[names]\na = ['192.0.2.1']\nb = ['192.0.2.1']",
            "line 3: 192.0.2.1 is named both",
        ),
        ("[names]\nfail-on = 'never'", "move it to the top"),
        (
            "[[accept]]\nrule = 'missing-ack'",
            "line 1: this [[accept]] is incomplete; add its reason",
        ),
        ("[[accept]]\nrules = 'missing-ack'", "did you mean `rule`?"),
        (
            "[names]\nbranch = '192.0.2.2'\n[[expect]]\nat = 'brnach'",
            "line 4: `at` cannot be `brnach`: no router has that name; did you mean `branch`?",
        ),
        ("[[expect]]\nat = '192.0.2.2'\nhas = []", "add a route"),
        (
            "[[expect]]\nat = '192.0.2.2'\nlacks = ['10.1.0.9/24']",
            "did you mean `10.1.0.0/24`?",
        ),
        (
            "[[expect]]\nat = '192.0.2.2'\nhas = [{ destination = '10.0.0.0/8', metric = 16 }]",
            "belongs in `lacks`",
        ),
        (&format!("a = {}", "[".repeat(100_000)), "line 1: "),
        (&"#".repeat(2 << 20), "over the limit"),
    ] {
        let Output { out, err, status } = with(settings, &["audit", HEALTHY]);
        assert!(
            status == 2 && out.is_empty() && err.contains("s.toml"),
            "{err}"
        );
        assert!(err.contains(message) && !err.contains("hunter2"), "{err}");
    }
    assert_eq!(with("not TOML", &["explain", "missing-ack"]).status, 0);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = crate::manual::text(TEAM);
    let findings = |octets: Vec<u8>| {
        let output = with(octets, &["audit", "--json", BROKEN]);
        let report: Value = serde_json::from_str(&output.out).expect(&output.err);
        json!([each(&report["findings"], "message"), report["accepted"]])
    };
    let windows = format!("\u{feff}{}", text.replace('\n', " \r\n"));
    for octets in [
        format!("{windows}\x1a").into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r").into_bytes(),
        [text.as_bytes(), b"# caf\xe9"].concat(),
    ] {
        assert_eq!(findings(octets), findings(text.clone().into_bytes()));
    }
}

#[test]
fn a_file_of_the_first_release_means_what_it_did() {
    let run = |args: &[&str]| out(&[args, &["--config", FIRST_RELEASE]].concat());
    let report: Value = serde_json::from_str(&run(&["audit", BROKEN])).unwrap();
    assert_eq!(
        each(&report["findings"], "message"),
        [
            "branch 1 lacks 10.1.0.0/24",
            "branch 1 lacks 10.2.0.0/24",
            "the accept of route-flap for hub matches nothing"
        ]
    );
    assert_eq!(
        each(&report["accepted"], "rule"),
        ["missing-ack", "expected-route"]
    );
    assert_eq!(run(&["dump", BROKEN]).lines().count(), 2);
    assert!(run(&["network", BROKEN]).contains("graph"));
    assert!(run(&["sessions", BROKEN]).starts_with('{'));
    let scratch = Scratch::new();
    run(&["simulate", "-w", &scratch.path("set.pcap")]);
    assert_ne!(read(scratch.path("set.pcap")), read(scratch.simulated(&[])));
}

#[test]
fn the_schema_takes_good_files_and_refuses_bad_ones() {
    let schema = serde_json::from_slice(&read("docs/schema/settings.schema.json")).unwrap();
    let is_valid = |text: &str| jsonschema::is_valid(&schema, &toml::from_str(text).unwrap());
    assert!(
        [TEAM, FIRST_RELEASE]
            .map(crate::manual::text)
            .iter()
            .all(|text| is_valid(text))
    );
    for bad in [
        "key = 'x'",
        "fail-on = 'always'",
        "ignore = ['x']",
        "[[accept]]\nrule = 'missing-ack'",
        "[probe]\ndeny = []",
    ] {
        assert!(!is_valid(bad), "{bad}");
    }
    assert!(crate::manual::text("docs/settings.md").contains(&crate::manual::text(TEAM)));
}
