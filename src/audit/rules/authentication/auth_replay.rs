use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::{FrameNumber, Timestamp};
use crate::session::{Analysis, Packet};
use crate::wire::{Auth, Dialect, Role, Sequence};

pub(super) static RULE: Rule = Rule {
    name: "auth-replay",
    severity: Severity::Warning,
    summary: "The authentication counter went down",
    meaning: "The counter in the authentication entry went down, other than at a restart. The receiver must \
        discard such a packet. Equal values are legal.",
    causes: &[
        "The sender resends a stored packet with its old counter.",
        "The sender's clock stepped back.",
        "Someone replayed the packet.",
    ],
    advice: "Compare the frame's link-layer source with the router's, and check the router's clock.",
    references: &["RFC 4822 section 2.3.2"],
    applies: Applies::WhenSelected,
    check: Check::Detector(detector::<AuthReplay>),
};

#[derive(Default)]
struct AuthReplay(PerStream<Memory>);

#[derive(Clone, Default)]
struct Memory {
    counter: Option<Counter>,
    latest_response: Option<Sequence>,
}

#[derive(Clone, Copy)]
struct Counter {
    key_id: u8,
    value: u32,
    frame: FrameNumber,
    time: Timestamp,
}

impl Detector for AuthReplay {
    fn on_message(&mut self, packet: &Packet<'_>, analysis: &Analysis, out: &mut Reporter<'_>) {
        let auth = packet.message.auth.as_ref().and_then(Auth::cryptographic);
        let Some(auth) = auth.filter(|_| analysis.inspection.discard.is_none()) else {
            return;
        };
        let memory = self.0.of(out.stream);
        let latest = Counter {
            key_id: auth.key_id,
            value: auth.sequence,
            frame: packet.stamp.frame,
            time: packet.stamp.steady,
        };
        let may_be_restart = memory.may_be_restart(packet, analysis) || latest.value == 0;
        let Some(before) = memory.counter.replace(latest) else {
            return;
        };
        // A plain receiver forgets a neighbour whose routes have expired.
        let is_forgotten = packet.message.dialect() == Some(Dialect::Plain)
            && latest.time - before.time >= out.tracker.timers().database;
        if before.key_id == latest.key_id
            && latest.value < before.value
            && !may_be_restart
            && !is_forgotten
        {
            let text = Text::new(format!(
                "the authentication counter of {} fell from {} to {}",
                out.sender(),
                before.value,
                latest.value
            ))
            .detail(format!("the higher value is in frame {}", before.frame))
            .related([before.frame]);
            out.report(packet.stamp, text);
        }
    }
}

impl Memory {
    /// A router that restarts first sends a request, a flush, or an RFC 1582 update with a lower number.
    fn may_be_restart(&mut self, packet: &Packet<'_>, analysis: &Analysis) -> bool {
        let message = &packet.message;
        match message.role() {
            Some(Role::Request) => true,
            Some(Role::Response) if analysis.resends.is_none() => {
                let before = std::mem::replace(&mut self.latest_response, message.sequence());
                message.flush().unwrap_or(message.sequence() < before)
            }
            _ => analysis.is_restart,
        }
    }
}
