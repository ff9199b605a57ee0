use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::session::{Event, Fact, Stamp};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "route-expired",
    severity: Severity::Note,
    summary: "Routes were not announced again after a flush",
    meaning: "A flush starts the database timer on all of its sender's routes, and some were not announced \
        again before it ran out.",
    causes: &[
        "The sender restarted with fewer routes, or shut down.",
        "It did not send its whole table after the flush.",
    ],
    advice: "If the routes should still be there, compare `trig-rip routes` with the sender's table.",
    references: &["RFC 2091 section 6.1"],
    applies: Applies::WhenSelected,
    check: Check::Detector(detector::<RouteExpired>),
};

/// Remembers the first sending of the flush whose database timer is running.
#[derive(Default)]
struct RouteExpired(PerStream<Option<Box<Stamp>>>);

impl Detector for RouteExpired {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let flush = self.0.of_event(event);
        match &event.fact {
            Fact::Response(response) if response.flush => {
                let is_resend =
                    response.kind.is_resend() || response.unacknowledged_flush.is_some();
                if flush.is_none() || !is_resend {
                    *flush = Some(event.at.into());
                }
            }
            Fact::DatabaseTimerRanOut(expired) => {
                let Some((flush, &example)) = flush.take().zip(expired.first()) else {
                    return;
                };
                let example = out.tracker.destination(example);
                let text = Text::new(format!(
                    "{} from {} expired after its flush",
                    counted(expired.len(), "route"),
                    out.sender()
                ))
                .detail(format!(
                    "{example} was not announced again within the database timer"
                ));
                out.report(*flush, text);
            }
            _ => {}
        }
    }
}
