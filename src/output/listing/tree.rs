//! The field tree of `-V`, from the table of fields.

use std::io::{self, Write};

use super::value;
use crate::filter::{Field, LAYERS, Read, Value, View};
use crate::output::Styling;
use crate::output::terminal::style;

pub(crate) fn write(out: &mut Vec<u8>, view: &View<'_>, styling: Styling) -> io::Result<()> {
    for layer in LAYERS.iter().filter(|layer| (layer.is_present)(view)) {
        let fields = layer.fields().filter(|field| field.is_in_tree);
        if fields.clone().next().is_none() {
            continue;
        }
        let title = if layer.name == "frame" {
            format!("{} {}", layer.title, view.observation.frame.number)
        } else {
            layer.title.into()
        };
        writeln!(out, "{}", styling.paint(style::STRONG, title))?;
        for field in fields {
            if let Read::Message(read) = field.read {
                line(out, "    ", field, read(view))?;
            }
        }
        let is_of_entry = |field: &Field| matches!(field.read, Read::Entry(_));
        if let Some(fields) = layer.fields.last()
            && fields.iter().any(is_of_entry)
        {
            entries(out, view, fields)?;
        }
    }
    Ok(())
}

fn entries(out: &mut Vec<u8>, view: &View<'_>, fields: &[Field]) -> io::Result<()> {
    let message = &view.observation.packet.message;
    let version = message.version.unwrap_or_default();
    for (index, entry) in message.entries().enumerate() {
        writeln!(out, "    Entry {}", index + 1)?;
        for field in fields.iter().filter(|field| field.is_in_tree) {
            if let Read::Entry(read) = field.read {
                line(out, "        ", field, read(&entry, version))?;
            }
        }
    }
    Ok(())
}

fn line(
    out: &mut Vec<u8>,
    indent: &str,
    field: &Field,
    value: Option<Value<'_>>,
) -> io::Result<()> {
    match value {
        Some(value) => writeln!(out, "{indent}{}: {}", field.label, value::explained(&value)),
        None => Ok(()),
    }
}
