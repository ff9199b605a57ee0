//! Looks a name up in the table of fields, and reads its values.

use super::{Field, LAYERS, Layer, Read, Value, View};
use crate::words::nearest_name;

/// A layer, or one of its fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub layer: &'static Layer,
    pub field: Option<&'static Field>,
}

impl Name {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        LAYERS.iter().flat_map(|layer| {
            std::iter::once(None)
                .chain(layer.fields().map(Some))
                .map(move |field| Self { layer, field })
        })
    }

    pub(crate) fn find(text: &str) -> Option<Self> {
        let (layer, field) = text
            .split_once('.')
            .map_or((text, None), |(layer, field)| (layer, Some(field)));
        let layer = LAYERS.iter().find(|candidate| candidate.name == layer)?;
        match field {
            None => Some(Self { layer, field: None }),
            Some(name) => layer
                .fields()
                .find(|field| field.name == name)
                .map(|field| Self {
                    layer,
                    field: Some(field),
                }),
        }
    }

    /// Looks a name up. The error suggests the nearest field.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        Self::find(text).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(|name| name.to_string()).collect();
            match nearest_name(text, names.iter().map(String::as_str)) {
                _ if text.contains(',') => "name one field at a time".into(),
                Some(nearest) => format!("there is no such field; did you mean `{nearest}`?"),
                None => "there is no such field; `trig-rip fields` lists them".into(),
            }
        })
    }

    /// The value that has this name, in any case.
    pub(super) fn value_named(self, text: &str) -> Option<u16> {
        let names = self.field?.names?;
        let protocol = self.layer.protocol()?;
        (0..=u16::MAX).find(|&value| {
            names(value, protocol)
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text))
        })
    }

    /// Visits each of the field's values in order. A layer's one value is its name.
    pub(crate) fn visit<'a>(self, view: &View<'a>, visit: &mut dyn FnMut(Value<'a>)) {
        if !(self.layer.is_present)(view) {
            return;
        }
        let packet = view.observation.packet;
        match self.field.map(|field| &field.read) {
            None => visit(Value::Text(self.layer.name.into())),
            Some(Read::Message(read)) => read(view).into_iter().for_each(visit),
            Some(Read::Entry(read)) => {
                let version = packet.message.version.unwrap_or_default();
                let entries = packet.message.entries().skip(view.entry.unwrap_or(0));
                entries
                    .take(view.entry.map_or(usize::MAX, |_| 1))
                    .filter_map(|entry| read(&entry, version))
                    .for_each(visit);
            }
            Some(Read::Circuit(read)) => {
                packet
                    .datagram
                    .link
                    .circuits
                    .iter()
                    .filter_map(read)
                    .for_each(|id| visit(Value::Number(id.into())));
            }
            Some(&Read::Either(first, second)) => {
                for name in [first, second] {
                    Self {
                        field: self.layer.fields().find(|field| field.name == name),
                        ..self
                    }
                    .visit(view, visit);
                }
            }
        }
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.layer.name)?;
        self.field
            .map_or(Ok(()), |field| write!(f, ".{}", field.name))
    }
}
