//! Writes one message in the form that was asked for.

use std::io;

use super::line::summary;
use super::{Columns, EarlierRows, hex, line, tree};
use crate::filter::View;
use crate::output::values::time::TimeFormat;
use crate::output::{Styling, json};
use crate::replay::Observation;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Line(TimeFormat),
    Tree,
    Fields(Columns),
    JsonFields(Columns),
    Json,
}

#[derive(Clone, Debug)]
pub(crate) struct Listing {
    pub form: Form,
    pub has_hex: bool,
    pub show_secrets: bool,
    pub styling: Styling,
}

impl Listing {
    pub(crate) fn write(
        &self,
        out: &mut Vec<u8>,
        file: &str,
        observation: Observation<'_>,
        earlier: &EarlierRows,
    ) {
        let view = View::new(observation, self.show_secrets, summary);
        self.write_view(out, file, &view, earlier)
            .expect("a vector takes every write");
    }

    /// What [`Listing::write`] writes in [`Form::Json`].
    pub(crate) fn describe<'a>(
        &self,
        file: &'a str,
        observation: Observation<'_>,
    ) -> json::message::Message<'a> {
        let view = View::new(observation, self.show_secrets, summary);
        json::message::describe(file, &view, self.has_hex.then(|| hex::octets(&view)))
    }

    fn write_view(
        &self,
        out: &mut Vec<u8>,
        file: &str,
        view: &View<'_>,
        earlier: &EarlierRows,
    ) -> io::Result<()> {
        let octets = self.has_hex.then(|| hex::octets(view));
        match &self.form {
            Form::Line(time_format) => {
                line::write(out, &view.observation, earlier, *time_format, self.styling)?
            }
            Form::Tree => tree::write(out, view, self.styling)?,
            Form::Fields(columns) => columns.write(out, view)?,
            Form::JsonFields(columns) => columns.write_json(out, view)?,
            Form::Json => return json::line(out, &json::message::describe(file, view, octets)),
        }
        if let Some(octets) = octets {
            hex::write(out, &octets)?;
        }
        if self.has_hex || matches!(self.form, Form::Tree) {
            out.push(b'\n');
        }
        Ok(())
    }
}
