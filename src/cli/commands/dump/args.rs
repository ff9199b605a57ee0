//! `dump`'s flags, which are tshark's wherever tshark has one.

use std::path::PathBuf;

use anyhow::{bail, ensure};
use clap::{ArgAction, ValueEnum, ValueHint};

use crate::cli::reading::args::Reading;
use crate::filter::Name;
use crate::output::Styling;
use crate::output::listing::{Columns, Form, Listing, Occurrence};

const EXAMPLES: &str = "\
Examples:
  trig-rip dump wan0.pcap
  trig-rip dump -i wan0 -f 'udp port 520'
  trig-rip dump -V -Y 'frame.number == 41' wan0.pcap
  trig-rip dump -Y 'rip.ip == 10.1.0.0/16 && rip.metric == 16' wan0.pcap
  trig-rip dump -Y analysis.acks -e frame.number -e analysis.ack_time wan0.pcap
  trig-rip dump --peer 192.0.2.6 -w spoke.pcapng hub.pcap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("both_ends", |arg| arg.hide(true)))]
pub(crate) struct Args {
    /// Show each message's field tree
    #[arg(short = 'V', short_alias = 'v', long, action = ArgAction::Count, conflicts_with_all = ["json", "fields"])]
    verbose: u8,

    /// Show each frame's octets
    #[arg(short = 'x', short_alias = 'X', long, action = ArgAction::Count, conflicts_with = "fields")]
    hex: u8,

    /// List only the messages that match this display filter
    #[arg(short = 'Y', long, value_name = "FILTER")]
    pub filter: Option<String>,

    /// Print this field; repeat for more columns
    #[arg(short = 'e', long = "field", value_name = "FIELD", value_parser = Name::parse)]
    fields: Vec<Name>,

    /// How -e prints: header=y, separator=X, aggregator=X, occurrence=f|l|a, quote=d|s|n
    #[arg(short = 'E', value_name = "OPTION", requires = "fields")]
    field_options: Vec<String>,

    /// The form of the output, as for tshark
    #[arg(short = 'T', value_name = "FORM")]
    form: Option<TsharkForm>,

    /// Stop after listing this many messages
    #[arg(short, long, value_name = "N")]
    pub count: Option<u64>,

    /// Write the matching frames to a capture instead: pcap if OUT ends in .pcap, else pcapng
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["verbose", "hex", "fields", "json", "form"])]
    pub write: Option<PathBuf>,

    /// Print one JSON object a message
    #[arg(long)]
    json: bool,

    /// For habit's sake: names are never looked up.
    #[arg(short = 'n', action = ArgAction::Count, hide = true)]
    _no_names: u8,

    /// For habit's sake: a live capture is always printed as it comes.
    #[arg(short = 'l', hide = true)]
    _line_buffered: bool,

    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TsharkForm {
    Text,
    Fields,
    Json,
}

impl Args {
    pub(crate) fn listing(&self, styling: Styling) -> anyhow::Result<Listing> {
        ensure!(
            self.form != Some(TsharkForm::Fields) || !self.fields.is_empty(),
            "-T fields needs a field; name one with -e"
        );
        let is_json = self.json || self.form == Some(TsharkForm::Json);
        let form = if !self.fields.is_empty() {
            let mut columns = Columns::new(self.fields.clone());
            for option in &self.field_options {
                columns = apply(columns, option)?;
            }
            if is_json {
                Form::JsonFields(columns)
            } else {
                Form::Fields(columns)
            }
        } else if is_json {
            Form::Json
        } else if self.verbose > 0 {
            Form::Tree
        } else {
            Form::Line(self.reading.clock.format())
        };
        Ok(Listing {
            form,
            has_hex: self.hex > 0,
            show_secrets: self.reading.show_secrets,
            styling,
        })
    }
}

fn apply(mut columns: Columns, option: &str) -> anyhow::Result<Columns> {
    let character = |text: &str| text.replace("/t", "\t").replace("/s", " ");
    match option.split_once('=').unwrap_or_default() {
        ("header", answer @ ("y" | "n")) => columns.has_header = answer == "y",
        ("separator", text) => columns.separator = character(text),
        ("aggregator", text) => columns.aggregator = character(text),
        ("occurrence", "f") => columns.occurrence = Occurrence::First,
        ("occurrence", "l") => columns.occurrence = Occurrence::Last,
        ("occurrence", "a") => columns.occurrence = Occurrence::All,
        ("quote", "d") => columns.quote = Some('"'),
        ("quote", "s") => columns.quote = Some('\''),
        ("quote", "n") => columns.quote = None,
        _ => bail!(
            "-E {option} is not known; write header=y|n, separator=X, aggregator=X, occurrence=f|l|a or quote=d|s|n"
        ),
    }
    Ok(columns)
}
