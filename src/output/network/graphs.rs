//! The network in the languages of Graphviz and Mermaid.

use std::io::{self, Write};

use super::overview::Health;
use super::picture::{Edge, Picture, Shape};
use crate::words::counted;

/// The colours of the HTML report.
fn colour(health: Health) -> Option<&'static str> {
    match health {
        Health::Good => None,
        Health::Doubtful => Some("#875200"),
        Health::Broken => Some("#b3151b"),
    }
}

fn omission(picture: &Picture) -> Option<String> {
    let routers = counted(picture.omitted, "more router");
    (picture.omitted > 0).then(|| format!("{routers} not drawn; see --all"))
}

pub(crate) fn write_dot(out: &mut dyn Write, picture: &Picture) -> io::Result<()> {
    let quoted = |text: &str| {
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    writeln!(out, "graph network {{")?;
    writeln!(out, "  rankdir=LR")?;
    writeln!(out, "  node [shape=box, fontname=\"sans-serif\"]")?;
    writeln!(out, "  edge [fontname=\"sans-serif\", fontsize=10]")?;
    if let Some(omission) = omission(picture) {
        writeln!(out, "  label=\"{omission}\"")?;
    }
    for (index, node) in picture.nodes.iter().enumerate() {
        let shape = match node.shape {
            Shape::Router => "",
            Shape::Several => ", shape=box3d",
            Shape::Lan => ", shape=ellipse",
        };
        let (label, note) = (quoted(&node.label), quoted(&node.note));
        writeln!(out, "  n{index} [label=\"{label}\\n{note}\"{shape}]")?;
    }
    for Edge {
        ends: [from, to],
        health,
        condition,
        kind,
        ..
    } in &picture.edges
    {
        let dashes = if *health == Health::Broken {
            ", style=dashed"
        } else {
            ""
        };
        let look = colour(*health).map(|colour| {
            format!(", color=\"{colour}\", fontcolor=\"{colour}\", penwidth=2{dashes}")
        });
        writeln!(
            out,
            "  n{from} -- n{to} [label=\"{kind}\\n{condition}\"{}]",
            look.unwrap_or_default()
        )?;
    }
    writeln!(out, "}}")
}

pub(crate) fn write_mermaid(out: &mut dyn Write, picture: &Picture) -> io::Result<()> {
    // Mermaid reads HTML and Markdown in a label, so any other character is written by its number.
    let spell = |c: char| match c {
        _ if c.is_alphanumeric() || " .,:-/()".contains(c) => c.to_string(),
        _ => format!("#{};", u32::from(c)),
    };
    let quoted = |text: &str| String::from_iter(text.chars().map(spell));
    writeln!(out, "graph LR")?;
    for (index, node) in picture.nodes.iter().enumerate() {
        let [open, close] = match node.shape {
            Shape::Router => ["[", "]"],
            Shape::Several => ["[[", "]]"],
            Shape::Lan => ["([", "])"],
        };
        let (label, note) = (quoted(&node.label), quoted(&node.note));
        writeln!(out, "  n{index}{open}\"{label}<br>{note}\"{close}")?;
    }
    if let Some(omission) = omission(picture) {
        writeln!(out, "  omitted[\"{}\"]", quoted(&omission))?;
    }
    for (index, edge) in picture.edges.iter().enumerate() {
        let Edge {
            ends: [from, to],
            condition,
            kind,
            ..
        } = edge;
        let line = if edge.health == Health::Broken {
            "-.-"
        } else {
            "---"
        };
        writeln!(out, "  n{from} {line}|\"{kind}<br>{condition}\"| n{to}")?;
        if let Some(colour) = colour(edge.health) {
            writeln!(
                out,
                "  linkStyle {index} stroke:{colour},stroke-width:2px,color:{colour}"
            )?;
        }
    }
    Ok(())
}
