use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::session::{Event, Fact, FactKind, Stamp};
use crate::wire::Sequence;

pub(super) static RULE: Rule = Rule {
    name: "reassembly-timeout",
    severity: Severity::Warning,
    summary: "An update's fragments took too long",
    meaning: "The fragments took longer than the reassembly timer, which is four retransmit timers, but the \
        update or a newer one arrived in the end.",
    causes: &[
        "One fragment was lost several times.",
        "The line is too slow for the table.",
    ],
    advice: "Look for loss on the link, and check that both routers have the same timers.",
    references: &["RFC 1582 section 7.3"],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[FactKind::Reassembled, FactKind::UpdateBegan],
        detector::<ReassemblyTimeout>,
    ),
};

/// Remembers the update that is not whole yet.
#[derive(Clone, Default)]
struct ReassemblyTimeout(PerStream<Option<Box<Unfinished>>>);

#[derive(Clone)]
struct Unfinished {
    sequence: Sequence,
    first: Stamp,
}

impl Detector for ReassemblyTimeout {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let unfinished = self.0.of_event(event);
        let ended = match event.fact {
            Fact::UpdateBegan {
                sequence,
                may_predate_capture,
            } => {
                let next = (!may_predate_capture).then(|| {
                    Box::new(Unfinished {
                        sequence,
                        first: event.at,
                    })
                });
                std::mem::replace(unfinished, next)
            }
            Fact::Reassembled(sequence) => unfinished.take_if(|update| update.sequence == sequence),
            _ => None,
        };
        let Some(update) = ended else { return };
        let took = event.at.steady - update.first.steady;
        if took > out.tracker.timers().reassembly() {
            let sequence = update.sequence;
            let sender = out.sender();
            let message = format!(
                "update {sequence} from {sender} was not whole within the reassembly timer"
            );
            let frame = event.at.frame;
            let detail = format!("made up for after {took}, in frame {frame}");
            let text = Text::new(message).detail(detail).related([frame]);
            out.report(update.first, text);
        }
    }
}
