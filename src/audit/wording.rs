//! Phrases that several rules share.

use super::text::Text;
use crate::link::{Address, Names};
use crate::session::{Jump, OutstandingResponse, Packet, Sendings};
use crate::wire::Protocol;

/// "flush 0", "update 7", "fragment 2 of update 7".
pub(crate) fn name(update: &OutstandingResponse) -> String {
    match update.fragment {
        Some(fragment) if fragment.count > 1 => {
            format!("fragment {} of update {}", fragment.number, update.sequence)
        }
        _ if update.flush => format!("flush {}", update.sequence),
        _ => format!("update {}", update.sequence),
    }
}

/// "sent 15 times in 14.0 s (frames 41-57)".
pub(crate) fn history(sendings: &Sendings) -> String {
    match sendings.count {
        1 => "sent once and never resent".into(),
        count => format!(
            "sent {count} times in {} (frames {}-{})",
            sendings.duration(),
            sendings.first.frame,
            sendings.latest_frame()
        ),
    }
}

/// A finding about a jump in the sequence number, with the frame that it jumped from.
pub(crate) fn about(jump: Jump, message: String) -> Text {
    Text::new(message)
        .detail(format!("update {} is frame {}", jump.from, jump.previous))
        .related([jump.previous])
}

/// "RIPv2", "IPX SAP".
pub(crate) fn title(packet: &Packet<'_>) -> &'static str {
    packet.message.protocol.title(packet.message.version)
}

/// "here hub is 192.0.2.1, and branch is 192.0.2.2". A router has many addresses, and these tell the link.
pub(super) fn addresses_of_names(routers: [Address; 2], names: &Names) -> Option<String> {
    let clause = |address| Some(format!("{} is {address:#}", names.name_of(address)?));
    let clauses: Vec<_> = routers.into_iter().filter_map(clause).collect();
    (!clauses.is_empty()).then(|| format!("here {}", clauses.join(", and ")))
}

/// "route", or for SAP "service".
pub(crate) fn noun(protocol: Protocol) -> &'static str {
    if protocol == Protocol::IpxSap {
        "service"
    } else {
        "route"
    }
}

/// Says what an IPX router has stopped, if it goes on in its other protocol.
pub(super) fn only_one_ipx_protocol(stopped: Protocol) -> &'static str {
    match stopped {
        Protocol::IpxSap => "only its SAP, while its IPX RIP went on",
        _ => "only its IPX RIP, while its SAP went on",
    }
}
