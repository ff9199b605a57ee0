//! `-i` and `-f`, which are tshark's.

use crate::output::values::strings::printable;

#[derive(clap::Args)]
pub(crate) struct InterfaceOptions {
    /// Capture on this interface, with tcpdump or dumpcap, until Ctrl-C
    #[arg(short, long = "interface", value_name = "INTERFACE", value_parser = interface, help_heading = "Input")]
    pub interfaces: Vec<String>,

    /// With -i, capture only what passes this filter, in tcpdump's syntax
    #[arg(short = 'f', long, value_name = "FILTER", help_heading = "Input")]
    pub capture_filter: Option<String>,
}

fn interface(name: &str) -> Result<String, &'static str> {
    match name {
        "" => Err("name an interface; `tcpdump -D` lists them"),
        "-" => Err("to read standard input, give - without -i"),
        _ => Ok(name.into()),
    }
}

impl InterfaceOptions {
    pub(crate) fn is_live(&self) -> bool {
        !self.interfaces.is_empty()
    }

    pub(crate) fn are_several(&self) -> bool {
        self.interfaces.len() > 1
    }

    /// The capture's name, escaped so that it is safe to print.
    pub(crate) fn name(&self) -> String {
        printable(&self.interfaces.join("+")).into_owned()
    }

    /// The arguments that give these options again.
    #[cfg(unix)]
    pub(crate) fn arguments(&self) -> impl Iterator<Item = String> {
        let interfaces = self.interfaces.iter();
        let filter = self.capture_filter.iter();
        interfaces
            .map(|name| format!("--interface={name}"))
            .chain(filter.map(|filter| format!("--capture-filter={filter}")))
    }
}
