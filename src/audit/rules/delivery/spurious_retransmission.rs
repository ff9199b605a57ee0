use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{Content, Event, Fact, FactKind, Response, ResponseKind, Stamp, Timers};
use crate::wire::Sequence;

pub(super) static RULE: Rule = Rule {
    name: "spurious-retransmission",
    severity: Severity::Warning,
    summary: "An update was resent after its ack",
    meaning: "An update was sent again, unchanged, after the capture saw its ack. RFC 1582 fragments that a \
        request asked for again do not count.",
    causes: &[
        "The ack was lost between the capture point and the sender.",
        "The sender rejects the ack.",
    ],
    advice: "Capture on the sender. If the ack arrives there, read the sender's log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Detector {
        reads: &[FactKind::Ack, FactKind::Response],
        new: detector::<SpuriousRetransmission>,
    },
};

/// A healthy router also says the same thing again now and then, when a route changes in ways that RIP cannot show.
const REPEATS_TO_BE_SURE: u8 = 4;
/// No retransmit timer is shorter.
const SHORTEST_TIMER: Span = Span::millis(500);

/// BIRD resends under a new number, so only a run of equal responses shows that it is resending.
#[derive(Default)]
struct SpuriousRetransmission(PerStream<Memory>);

#[derive(Clone, Default)]
struct Memory {
    /// The RFC 2091 response that was the last to get a number.
    newest: Option<Numbered>,
    run: Option<Box<Run>>,
}

#[derive(Clone)]
struct Numbered {
    sequence: Sequence,
    flush: bool,
    content: Content,
    first: FrameId,
    last_sent: Timestamp,
    ack: Option<FrameId>,
}

/// Responses in a row, each the same as the acknowledged one before it.
#[derive(Clone)]
struct Run {
    original: Original,
    first_repeat: Stamp,
    repeats: u8,
}

#[derive(Clone, Copy)]
struct Original {
    sequence: Sequence,
    first: FrameId,
    ack: FrameId,
}

impl Detector for SpuriousRetransmission {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let memory = self.0.of_event(event);
        match &event.fact {
            Fact::Response(response) if response.kind.is_resend() => {
                memory.on_resend(response, event.at, out)
            }
            Fact::Response(response) if response.fragment.is_none() => {
                memory.on_new_number(response, event.at, out)
            }
            Fact::Ack(ack) => {
                if let Some(newest) = memory.newest_numbered(ack.sequence) {
                    newest.ack.get_or_insert(event.at.frame);
                }
            }
            _ => {}
        }
    }
}

impl Memory {
    fn on_resend(&mut self, response: &Response, now: Stamp, out: &mut Reporter<'_>) {
        let sequence = response.sequence;
        if let Some(newest) = self.newest_numbered(sequence) {
            newest.last_sent = now.steady;
        }
        if let ResponseKind::ResendAfterAck {
            first,
            ack,
            times: 1,
        } = response.kind
        {
            report(
                Original {
                    sequence,
                    first,
                    ack,
                },
                now,
                out,
            );
        }
    }

    fn on_new_number(&mut self, response: &Response, now: Stamp, out: &mut Reporter<'_>) {
        match self.repeated_by(response, now, out.tracker.timers()) {
            None => self.run = None,
            Some(original) => {
                let run = self.run.get_or_insert_with(|| {
                    Box::new(Run {
                        original,
                        first_repeat: now,
                        repeats: 0,
                    })
                });
                run.repeats = run.repeats.saturating_add(1);
                if run.repeats == REPEATS_TO_BE_SURE {
                    report(run.original, run.first_repeat, out);
                }
            }
        }
        self.newest = Some(Numbered {
            sequence: response.sequence,
            flush: response.flush,
            content: response.content.clone(),
            first: now.frame,
            last_sent: now.steady,
            ack: None,
        });
    }

    /// The acknowledged response that this one repeats, at a retransmit timer's pace and unasked.
    fn repeated_by(&self, response: &Response, now: Stamp, timers: &Timers) -> Option<Original> {
        let newest = self.newest.as_ref()?;
        let is_repeat = (SHORTEST_TIMER..timers.retransmit * 2)
            .contains(&(now.steady - newest.last_sent))
            && !response.follows_request()
            && !response.follows_peers_change
            && !response.content.is_truncated
            && !matches!(response.kind, ResponseKind::Restart(_))
            && response.flush == newest.flush
            && response.content.routes == newest.content.routes;
        let ack = newest.ack.filter(|_| is_repeat)?;
        Some(Original {
            sequence: newest.sequence,
            first: newest.first,
            ack,
        })
    }

    fn newest_numbered(&mut self, sequence: Sequence) -> Option<&mut Numbered> {
        self.newest
            .as_mut()
            .filter(|newest| newest.sequence == sequence)
    }
}

fn report(
    Original {
        sequence,
        first,
        ack,
    }: Original,
    at: Stamp,
    out: &mut Reporter<'_>,
) {
    let text = Text::new(format!(
        "{} resent update {sequence} after {} had acknowledged it",
        out.sender(),
        out.peer()
    ))
    .detail(format!(
        "first sent in frame {first}, acknowledged in frame {ack}"
    ))
    .related([first, ack]);
    out.report(at, text);
}
