//! Remedies for habits from tshark and tcpdump, in place of clap's guesses.

use clap::error::{ContextKind, ContextValue};

use crate::words::is_likely_meant;

fn remedy(flag: &str) -> Option<&'static str> {
    Some(match flag {
        "-i" | "-f" => "a command that reads captures comes first, as in `trig-rip dump -i wan0`",
        "-D" => "`tcpdump -D` lists the interfaces that -i takes",
        "-s" | "-p" | "-a" | "-b" | "-B" => {
            "-i takes only a filter, with -f; for more, use `tcpdump -U -i IFACE -w - | trig-rip dump -`"
        }
        "-r" => "a command that reads captures comes first, as in `trig-rip dump -r FILE`",
        "-R" => "give a display filter to `trig-rip dump -Y`, or a router to --peer",
        "-Y" | "-e" | "-V" | "-x" | "-T" | "-c" | "-w" => {
            "that is for `trig-rip dump`; the other commands take --peer and --json"
        }
        "-z" => {
            "for statistics use `trig-rip sessions`, for expert information `trig-rip audit`, and for a flow graph `trig-rip flow`"
        }
        "-q" | "-Q" => "`trig-rip audit -q` prints only the verdict",
        "-d" => "to decode another UDP port as RIP, give --port N",
        "-O" | "-P" => "`trig-rip dump -V` prints the field tree, and -e chosen fields",
        "-G" => "`trig-rip fields` lists the fields",
        "-F" => "`trig-rip dump -w` writes pcap if the name ends in .pcap, and otherwise pcapng",
        "-2" => "`trig-rip audit` and `trig-rip flow` judge each frame by the whole capture",
        "-o" => "there are no preferences; see the timers and keys in --help",
        "-N" => "names are never looked up; give them with --name hub=192.0.2.1",
        "-A" => "`trig-rip dump -x` prints each frame's octets, with their text",
        "-X" => "for Wireshark's `-X lua_script:`, see `trig-rip wireshark-plugin`",
        _ => return None,
    })
}

pub(super) fn improve(mut error: clap::Error) -> clap::Error {
    let text = |error: &clap::Error, kind| error.get(kind).map(ToString::to_string);
    let guesses = [
        (ContextKind::InvalidArg, ContextKind::SuggestedArg),
        (
            ContextKind::InvalidSubcommand,
            ContextKind::SuggestedSubcommand,
        ),
        (ContextKind::InvalidValue, ContextKind::SuggestedValue),
    ];
    for (typed, guess) in guesses {
        let Some((typed, names)) = text(&error, typed).zip(text(&error, guess)) else {
            continue;
        };
        match names.split(", ").find(|name| is_likely_meant(&typed, name)) {
            Some(name) => error.insert(guess, ContextValue::String(name.into())),
            None => error.remove(guess),
        };
    }
    if error.kind() == clap::error::ErrorKind::UnknownArgument {
        // clap would suggest `--`, as if the flag were a file's name.
        error.remove(ContextKind::Suggested);
        if let Some(tip) = text(&error, ContextKind::InvalidArg)
            .as_deref()
            .and_then(remedy)
        {
            error.insert(
                ContextKind::Suggested,
                ContextValue::StyledStrs(vec![tip.into()]),
            );
        }
    }
    error
}
