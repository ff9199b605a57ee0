use crate::audit::{
    Applies, Check, Detector, PacketTest, Reporter, Rule, Severity, Text, detector,
};
use crate::session::{
    Analysis, Discard, Event, Fact, FactKind, FragmentNumber, Packet, ResponseKind, ResponseNumber,
};
use crate::wire::Sequence;

pub(super) static RULE: Rule = Rule {
    name: "bad-fragment",
    severity: Severity::Error,
    summary: "A fragment's number or count is impossible",
    meaning: "A fragment is numbered 0 or beyond its count, or the count changes within an update. The receiver \
        cannot place it, so it changes nothing and needs no ack.",
    causes: &[
        "The sender counts from 0, or swaps the two octets.",
        "Its table needs more than 255 fragments.",
    ],
    advice: "Report it to the sender's maker. Triggered RIP has no limit on a table's size.",
    references: &["RFC 1582 section 3"],
    applies: Applies::WhenSelected,
    check: Check::Detector(&[FactKind::Response], detector::<BadFragment>),
};

/// Reads both messages and events: an impossible number shows in the message, and a changed count only in the event.
#[derive(Clone, Default)]
struct BadFragment;

impl Detector for BadFragment {
    fn first_message(&self) -> Option<PacketTest> {
        Some(|_, analysis| analysis.inspection.discard == Some(Discard::BadFragment))
    }

    fn on_message(&mut self, packet: &Packet<'_>, analysis: &Analysis, out: &mut Reporter<'_>) {
        if analysis.inspection.discard == Some(Discard::BadFragment)
            && let Some(sequence) = packet.message.sequence()
            && let Some((number, count)) = packet.message.fragment()
        {
            let text = headline(sequence, FragmentNumber { number, count }, out)
                .detail("fragments are numbered from 1 to their count");
            let fragment = Some(number);
            out.report_packet(packet.stamp, ResponseNumber { sequence, fragment }, text);
        }
    }

    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        if let Fact::Response(response) = &event.fact
            && let ResponseKind::OtherCount { first, count } = response.kind
            && let Some(fragment) = response.fragment
        {
            let sequence = response.sequence;
            let detail = format!("frame {first} gave that update {count} as its count");
            let text = headline(sequence, fragment, out)
                .detail(detail)
                .related([first]);
            let fragment = Some(fragment.number);
            out.report_packet(event.at, ResponseNumber { sequence, fragment }, text);
        }
    }
}

fn headline(sequence: Sequence, fragment: FragmentNumber, out: &Reporter<'_>) -> Text {
    let sender = out.sender();
    let FragmentNumber { number, count } = fragment;
    let message = format!("{sender} numbered a fragment {number} of {count} in update {sequence}");
    Text::new(message).fault_of(out.sender())
}
