//! `man`: one manual page for the whole program.

use std::io::{self, Write};

use clap::{Arg, Args, Command};
use clap_mangen::Man;

use crate::cli::console::Console;
use crate::cli::reading::args::Reading;

pub(crate) fn run(program: Command, console: &mut Console) -> anyhow::Result<()> {
    Ok(write(&mut console.out, program)?)
}

fn write(out: &mut dyn Write, program: Command) -> io::Result<()> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let page = Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    write_verbatim(out, ".SH OVERVIEW", program.get_after_help())?;
    let shared = Reading::augment_args(Command::new("reading").disable_help_flag(true));
    let is_shared = |arg: &Arg| {
        shared
            .get_arguments()
            .any(|own| own.get_id() == arg.get_id() && own.get_help() == arg.get_help())
    };
    writeln!(
        out,
        ".SH \"READING CAPTURES\"\nEvery command that reads a capture takes these."
    )?;
    write_options(out, shared.clone())?;
    // clap_mangen would give each command a page of its own, which nobody has installed.
    for command in program.get_subcommands() {
        writeln!(
            out,
            ".SH \"TRIG-RIP {}\"\n{}",
            command.get_name().to_uppercase(),
            command.get_about().unwrap_or_default()
        )?;
        let usage = command.clone().render_usage().to_string();
        write_verbatim(
            out,
            ".SS SYNOPSIS",
            Some(usage.trim_start_matches("Usage: ")),
        )?;
        let hide = |arg: Arg| {
            if is_shared(&arg) || arg.is_global_set() || arg.get_id() == "help" {
                arg.hide(true)
            } else {
                arg
            }
        };
        write_options(out, command.clone().mut_args(hide))?;
        write_verbatim(out, ".SS NOTES", command.get_after_help())?;
    }
    writeln!(
        out,
        ".SH ENVIRONMENT\n.TP\nTRIG_RIP_KEY\nKeys, one a line, where no option gives any.\n\
         .TP\nNO_COLOR\nTurns colour off.\n\
         .SH FILES\n.TP\ntrig\\-rip.toml\nSettings, names of routers, accepted findings and expected routes. \
         The nearest in the working directory or above it is read."
    )?;
    writeln!(
        out,
        ".SH \"SEE ALSO\"\ntshark(1), tcpdump(1), RFC 2091, RFC 1582, RFC 1724"
    )
}

fn write_options(out: &mut dyn Write, command: Command) -> io::Result<()> {
    if command.get_arguments().all(Arg::is_hide_set) {
        return Ok(());
    }
    let mut sections = Vec::new();
    Man::new(command).render_options_section(&mut sections)?;
    out.write_all(
        String::from_utf8_lossy(&sections)
            .replace("\n.SH ", "\n.SS ")
            .as_bytes(),
    )
}

fn write_verbatim(
    out: &mut dyn Write,
    heading: &str,
    text: Option<impl ToString>,
) -> io::Result<()> {
    text.map_or(Ok(()), |text| {
        writeln!(
            out,
            "{heading}\n.nf\n{}\n.fi",
            text.to_string()
                .replace('\\', "\\e")
                .replace('-', "\\-")
                .replace('\'', "\\(aq")
        )
    })
}
