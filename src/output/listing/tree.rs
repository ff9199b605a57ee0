//! The field tree of `-V`, from the table of fields.

use super::value;
use crate::filter::{Field, LAYERS, Read, Value, View};
use crate::output::text::Put;
use crate::output::{Look, style};

pub(crate) fn write(out: &mut Vec<u8>, view: &View<'_>, look: Look) {
    for layer in LAYERS.iter().filter(|layer| (layer.is_present)(view)) {
        let fields = layer.fields().filter(|field| field.is_in_tree);
        if fields.clone().next().is_none() {
            continue;
        }
        if look.has_colour {
            out.shown(style::STRONG);
        }
        out.text(layer.title);
        if layer.name == "frame" {
            out.text(" ").number(view.observation.frame.number.0);
        }
        if look.has_colour {
            out.shown(style::STRONG.render_reset());
        }
        out.text("\n");
        for field in fields {
            if let Read::Message(read) = field.read {
                line(out, "    ", field, read(view));
            }
        }
        if let Some(fields) = layer.fields.last().filter(|fields| {
            fields
                .iter()
                .any(|field| matches!(field.read, Read::Entry(_)))
        }) {
            entries(out, view, fields);
        }
    }
}

fn entries(out: &mut Vec<u8>, view: &View<'_>, fields: &[Field]) {
    let message = &view.observation.packet.message;
    for (index, entry) in message.entries().enumerate() {
        out.text("    Entry ").number(index + 1).text("\n");
        for field in fields {
            if let Read::Entry(read) = field.read {
                line(
                    out,
                    "        ",
                    field,
                    read(&entry, message.version.unwrap_or_default()),
                );
            }
        }
    }
}

fn line(out: &mut Vec<u8>, indent: &str, field: &Field, value: Option<Value<'_>>) {
    if let Some(value) = value {
        value::explained(out.text(indent).text(field.label).text(": "), &value).text("\n");
    }
}
