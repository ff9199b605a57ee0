//! Writes one message in the form that was asked for.

use super::{Columns, Row, TimeFormat, hex, line, tree};
use crate::filter::View;
use crate::output::text::Put;
use crate::output::{Look, json};
use crate::replay::Observation;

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
