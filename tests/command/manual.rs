//! The manual says what the product does.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{json_lines, out, read, run};

pub(crate) fn text(path: impl AsRef<Path>) -> String {
    String::from_utf8(read(path)).unwrap().replace("\r\n", "\n")
}

pub(crate) fn files_under(directory: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| {
        if path.is_dir() {
            files_under(path, extension)
        } else {
            vec![path]
        }
    });
    paths
        .filter(|path| path.extension().is_some_and(|end| end == extension))
        .collect()
}

fn pages() -> Vec<PathBuf> {
    [files_under("docs", "md"), vec!["README.md".into()]].concat()
}

/// Each `$ command` of a `console` block, with the output that follows it.
fn examples() -> Vec<(String, String)> {
    let mut examples = Vec::new();
    for page in pages().iter().map(text) {
        for block in page
            .split("```console\n")
            .skip(1)
            .map(|rest| format!("\n{}", rest.split("```").next().unwrap()))
        {
            let example = |example: &str| {
                let (command, output) = example.split_once('\n').unwrap_or((example, ""));
                (command.to_owned(), output.trim_end().to_owned())
            };
            examples.extend(
                block
                    .replace(" |\n  jq", " | jq")
                    .split("\n$ ")
                    .skip(1)
                    .map(example),
            );
        }
    }
    examples
}

#[test]
fn the_examples_print_what_the_manual_shows() {
    let examples: Vec<_> = examples()
        .into_iter()
        .filter(|(command, _)| !command.contains(" | "))
        .collect();
    assert!(examples.len() > 5);
    for (command, shown) in examples {
        // Every second piece is inside single quotes.
        let words = command.split('\'').zip([false, true].into_iter().cycle());
        let words: Vec<_> = words
            .flat_map(|(piece, is_quoted)| {
                if is_quoted {
                    vec![piece]
                } else {
                    piece.split_whitespace().collect()
                }
            })
            .collect();
        let output = run(&words[1..]);
        assert_eq!((output.out + &output.err).trim_end(), shown, "{command}");
    }
}

#[test]
#[ignore = "needs sh and jq; .ci/run runs it"]
fn the_pipelines_print_what_the_manual_shows() {
    let directory = Path::new(env!("CARGO_BIN_EXE_trig-rip")).parent().unwrap();
    let examples: Vec<_> = examples()
        .into_iter()
        .filter(|(command, _)| command.contains(" | "))
        .collect();
    assert!(examples.len() > 5);
    for (command, shown) in examples {
        let path = format!("{}:{}", directory.display(), std::env::var("PATH").unwrap());
        let output = Command::new("sh")
            .args(["-c", &command])
            .env("PATH", path)
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8_lossy(&output.stdout).trim_end(),
            shown,
            "{command}"
        );
    }
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        for link in text(&page)
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                link.starts_with("https:") || page.with_file_name(link).exists() || link.is_empty(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn every_flag_is_documented_and_the_coverage_table_names_real_rules() {
    let commands = text("docs/commands.md")
        + &text("docs/simulate.md")
        + &text("docs/probe.md")
        + &text("docs/network.md");
    for name in [
        "dump", "audit", "sessions", "network", "reach", "flow", "routes", "mib", "simulate",
        "probe",
    ] {
        let help = out(&[name, "-h"]);
        let flags = help
            .lines()
            .filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        for flag in flags.filter_map(|line| line.split([' ', ',']).find(|word| !word.is_empty())) {
            assert!(
                flag == "-h" || commands.contains(&format!("`{flag}")),
                "{name} {flag}"
            );
        }
    }
    let rules = json_lines(&out(&["explain", "--json"]));
    let checks = out(&["probe", "--help"]);
    for name in text("docs/coverage.md")
        .split('`')
        .skip(1)
        .step_by(2)
        .filter(|name| name.contains('-') && !name.contains(['.', ' ']))
    {
        assert!(
            name.starts_with('-')
                || checks.contains(&format!("- {name}:"))
                || rules.iter().any(|rule| rule["rule"] == name),
            "{name}"
        );
    }
}

/// `docs/architecture.md` has the order. Tests may import anything.
#[test]
fn imports_run_one_way() {
    let page = text("docs/architecture.md");
    let order: Vec<_> = page
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split(['/', '.']).next())
        .collect();
    for (rank, module) in order
        .iter()
        .enumerate()
        .filter(|(_, module)| !module.is_empty() && Path::new("src").join(module).is_dir())
    {
        for file in files_under(Path::new("src").join(module), "rs")
            .iter()
            .filter(|file| !file.to_string_lossy().contains("tests"))
        {
            for import in text(file)
                .split("crate::")
                .skip(1)
                .map(|rest| rest.split([':', ';', ')']).next().unwrap())
            {
                let is_tracker_in_simulator =
                    ["speaker", "simulate", "probe"].contains(module) && import == "session";
                assert!(
                    order[..=rank].contains(&import) && !is_tracker_in_simulator,
                    "{} imports {import}",
                    file.display()
                );
            }
        }
    }
    assert!(order.len() > 10);
}
