use crate::audit::{
    Applies, Check, Detector, PacketTest, PerStream, Reporter, Rule, Severity, Text, detector,
};
use crate::session::{Analysis, Discard, Event, Packet, Stamp};
use crate::wire::{Dialect, Role};

pub(super) static RULE: Rule = Rule {
    name: "auth-omitted",
    severity: Severity::Warning,
    summary: "A request or ack lacks its sender's authentication",
    meaning: "A router that authenticates its responses sent a request or an ack without authentication. Its \
        peer must discard it.",
    causes: &["The sender adds authentication only to packets that carry routes."],
    advice: "Look for resends from the peer, and report it to the sender's maker.",
    references: &["RFC 2453 section 5.2", "RFC 1582 section 4"],
    applies: Applies::WhenSelected,
    check: Check::Detector(&[], detector::<AuthOmitted>),
};

#[derive(Clone, Default)]
struct AuthOmitted(PerStream<State>);

#[derive(Clone, Default)]
enum State {
    #[default]
    Unauthenticated,
    Authenticated,
    /// This request or ack had no authentication. If the next response has none either, it was turned off.
    Omitted(Box<Stamp>),
    /// A sender that omits it does so every time, and that is one finding.
    Reported,
}

impl Detector for AuthOmitted {
    fn first_message(&self) -> Option<PacketTest> {
        Some(|packet, _| packet.message.auth.is_some())
    }

    fn on_event(&mut self, event: &Event, _: &mut Reporter<'_>) {
        self.0.of_event(event);
    }

    fn on_message(&mut self, packet: &Packet<'_>, analysis: &Analysis, out: &mut Reporter<'_>) {
        let message = &packet.message;
        let is_cut_off = message.auth.is_none() && message.is_truncated();
        if message.malformed.is_some() || is_cut_off || message.dialect() == Some(Dialect::Plain) {
            return;
        }
        let state = self.0.of(out.stream);
        *state = match (&*state, message.auth, message.role()) {
            (State::Reported, ..) => return,
            _ if analysis.inspection.discard == Some(Discard::Unauthenticated) => {
                let sender = out.sender();
                let text = Text::new(format!("{sender} left authentication out of an ack"))
                    .fault_of(sender)
                    .detail(format!("{} authenticates, and must discard it", out.peer()));
                out.report(packet.stamp, text);
                State::Reported
            }
            (State::Omitted(omitted), Some(_), _) => {
                let frame = packet.stamp.frame;
                let sender = out.sender();
                let text = Text::new(format!(
                    "{sender} left authentication out of a request or ack"
                ))
                .fault_of(sender)
                .detail(format!("it authenticates again in frame {frame}"))
                .related([frame]);
                out.report(**omitted, text);
                State::Reported
            }
            (_, Some(_), _) => State::Authenticated,
            (_, None, Some(Role::Response)) => State::Unauthenticated,
            (State::Authenticated, None, _) => State::Omitted(packet.stamp.into()),
            (State::Unauthenticated | State::Omitted(_), None, _) => return,
        };
    }
}
