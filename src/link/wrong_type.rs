//! Tells whether a file names the wrong link type, as emulators' files often do.

use std::fmt;

use super::Checksums;
use super::headers::layer::Layer;
use super::headers::path::Path;
use super::headers::walk::leads_to_packet;
use crate::capture::{Frame, LinkType};
use crate::limits;

/// The link types that are tried, each with editcap's name for it. A frame may fit several, since
/// PPP's parser takes Cisco HDLC, and that one's takes Cisco's Frame Relay. So the strictest is first.
const CANDIDATES: [(LinkType, &str); 8] = [
    (LinkType::FRELAY, "frelay"),
    (LinkType::C_HDLC, "chdlc"),
    (LinkType::PPP, "ppp"),
    (LinkType::ETHERNET, "ether"),
    (LinkType::RAW, "rawip"),
    (LinkType::LINUX_SLL, "linux-sll"),
    (LinkType::LINUX_SLL2, "linux-sll2"),
    (LinkType::NULL, "null"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WrongLinkType {
    named: LinkType,
    fitting: LinkType,
    editcap_name: &'static str,
}

/// Counts the link types under which a capture's first frames hold IP or IPX.
#[derive(Default)]
pub(crate) struct LinkTypeTrial {
    tried: u64,
    /// The frames that fit the type that the file names for them.
    rightly_named: usize,
    /// For each other frame that fits a candidate.
    wrongly_named: Vec<WrongLinkType>,
}

impl LinkTypeTrial {
    pub(crate) fn wants_more(&self) -> bool {
        self.tried < limits::LINK_TYPE_FRAMES
            && self.rightly_named + self.wrongly_named.len() < limits::LINK_TYPE_PACKETS
    }

    #[cold]
    pub(crate) fn add(&mut self, frame: &Frame<'_>) {
        self.tried += 1;
        let named = frame.interface.link_type;
        if frame.block.non_packet_type.is_some() || !can_be_renamed(named) {
            return;
        }
        if fits(frame, named) {
            self.rightly_named += 1;
            return;
        }
        let candidate = CANDIDATES
            .into_iter()
            .find(|&(other, _)| fits(frame, other));
        self.wrongly_named
            .extend(candidate.map(|(fitting, editcap_name)| WrongLinkType {
                named,
                fitting,
                editcap_name,
            }));
    }

    /// The type that most frames fit, unless that is the one that the file names.
    pub(crate) fn result(&self) -> Option<WrongLinkType> {
        let all = self.wrongly_named.iter().copied();
        let count = |wrong: &WrongLinkType| all.clone().filter(|other| other == wrong).count();
        all.clone()
            .max_by_key(count)
            .filter(|commonest| count(commonest) > self.rightly_named)
    }
}

/// Whether `editcap -T` keeps the frames as they are. It takes the first octets off those of a
/// type with a direction, and refuses many of the rarer types.
fn can_be_renamed(link_type: LinkType) -> bool {
    match Layer::of_link_type(link_type) {
        Some(
            Layer::PppWithDirection
            | Layer::CiscoHdlcWithDirection
            | Layer::FrameRelayWithDirection
            | Layer::JunosOther,
        ) => false,
        Some(_) => true,
        None => link_type.is_private(),
    }
}

fn fits(frame: &Frame<'_>, link_type: LinkType) -> bool {
    let mut path = Path::new(Checksums::Ignore);
    path.start(frame);
    Layer::of_link_type(link_type)
        .is_some_and(|layer| leads_to_packet(layer, frame.without_fcs(), &mut path))
}

/// Gives the cause and the remedy.
impl fmt::Display for WrongLinkType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the file says {}, but its frames fit {}; correct it with `editcap -T {} IN OUT`",
            self.named, self.fitting, self.editcap_name
        )
    }
}
