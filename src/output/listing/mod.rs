//! `dump`'s output: each message as a line, a tree, chosen fields, or JSON.

mod batch;
mod columns;
mod hex;
mod line;
mod printer;
mod tree;
mod value;

use super::text::Put;
use super::{Look, json};
use crate::capture::Timestamp;
use crate::filter::View;
use crate::link::Address;
use crate::replay::Observation;
pub(crate) use columns::{Columns, Occurrence};
pub(crate) use line::{TimeFormat, summary};
pub(crate) use printer::Printer;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Line(TimeFormat),
    Tree,
    Fields(Columns),
    Json,
}

#[derive(Clone, Debug)]
pub(crate) struct Listing {
    pub form: Form,
    pub has_hex: bool,
    pub show_secrets: bool,
    pub look: Look,
}

/// What a row needs to know of the rows and frames before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The source of the file's first row, whose family sets the width of the address columns.
    pub first_src: Option<Address>,
    pub previous_frame: Option<Timestamp>,
    pub previous_row: Option<Timestamp>,
}

impl Listing {
    pub(crate) fn write(
        &self,
        out: &mut Vec<u8>,
        file: &str,
        observation: Observation<'_>,
        row: &Row,
    ) {
        let view = View {
            observation,
            show_secrets: self.show_secrets,
        };
        match &self.form {
            Form::Line(time_format) => line::write(out, &observation, row, *time_format, self.look),
            Form::Tree => tree::write(out, &view, self.look),
            Form::Fields(columns) => columns.write(out, &view),
            Form::Json => {
                return json::message::write(
                    out,
                    file,
                    &view,
                    self.has_hex.then(|| hex::octets(&view)),
                );
            }
        }
        if self.has_hex {
            hex::write(out, &hex::octets(&view));
        }
        if self.has_hex || matches!(self.form, Form::Tree) {
            out.text("\n");
        }
    }
}
