//! `completions`: scripts for the shells.

use std::io::{self, Write};

use clap::Command;
use clap_complete::{Generator, Shell};

use crate::audit::all_rules;
use crate::cli::console::Console;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  trig-rip completions bash > ~/.local/share/bash-completion/completions/trig-rip"
)]
pub(crate) struct Args {
    shell: Shell,
}

pub(crate) fn run(args: &Args, program: Command, console: &mut Console) -> anyhow::Result<()> {
    Ok(write(&mut console.out, program, args.shell)?)
}

/// clap_complete leaves the rule names out of PowerShell's script, and out of `explain` in fish's.
fn write(out: &mut dyn Write, program: Command, shell: Shell) -> io::Result<()> {
    let mut program = program.bin_name("trig-rip");
    program.build();
    let mut script = Vec::new();
    shell.try_generate(&program, &mut script)?;
    let script = String::from_utf8_lossy(&script);
    let rules = Vec::from_iter(all_rules().map(|rule| rule.name));
    match shell {
        // clap_complete spells the hyphen in our name in two ways, so that no case of bash's script
        // matches.
        Shell::Bash => out.write_all(script.replace("trig__subcmd__rip", "trig__rip").as_bytes()),
        Shell::Fish => writeln!(
            out,
            "{script}complete -c trig-rip -n \"__fish_trig_rip_using_subcommand explain\" -f -a \"{}\"",
            rules.join(" ")
        ),
        Shell::PowerShell => {
            let filter = "    $completions.Where{";
            out.write_all(
                script
                    .replace(filter, &format!("{}\n{filter}", powershell_rules(&rules)))
                    .as_bytes(),
            )
        }
        _ => out.write_all(script.as_bytes()),
    }
}

fn powershell_rules(rules: &[&str]) -> String {
    format!(
        "    $previous = $commandElements | Where-Object {{ $_.Extent.EndOffset -lt $cursorPosition }} |
        Select-Object -Last 1
    if ($previous.Extent.Text -in 'explain', '--select', '--ignore', '--deny', '--fault') {{
        $completions = @('{}' | ForEach-Object {{
            [CompletionResult]::new($_, $_, [CompletionResultType]::ParameterValue, $_)
        }})
    }}
",
        rules.join("', '")
    )
}
