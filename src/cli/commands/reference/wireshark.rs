//! `wireshark-plugin`: the demand dialects, inside Wireshark.

use crate::cli::console::Console;

pub(crate) const HELP: &str = "\
Save it in the folder that Wireshark's Help > About > Folders gives for personal Lua plugins.

Examples:
  trig-rip wireshark-plugin > ~/.local/lib/wireshark/plugins/trig-rip.lua
  tshark -X lua_script:trig-rip.lua -r wan0.pcap -Y 'rip.update.flush == 1'";

pub(crate) fn run(console: &mut Console) -> anyhow::Result<()> {
    Ok(console.out.write_all(include_bytes!("wireshark.lua"))?)
}
