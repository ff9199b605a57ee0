use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::diagnosis::Wait;
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{
    Ack, AckMatch, DEMAND_RESENDS, Event, Fact, FactKind, Response, Stamp, Timers,
};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "stuck-sender",
    severity: Severity::Error,
    summary: "A router repeats itself and gets no further",
    meaning: "Until the capture ends or it gives up, a router keeps sending what its peer has acknowledged, or \
        keeps asking for a table that it has been sent. Every packet is answered, and yet whatever should follow \
        is never sent. It takes eight rounds, or four where the acks are seen to come too late.",
    causes: &[
        "The round trip is longer than the retransmit timer, and the sender takes an ack only for its latest number, as BIRD does.",
        "The acks are lost between the capture point and the sender, or the sender discards them.",
    ],
    advice: "Compare the ack times in `trig-rip sessions` with the resend interval. If the acks are prompt, \
        capture on the sender, and read its log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Detector {
        reads: &[
            FactKind::Ack,
            FactKind::Ended,
            FactKind::Request,
            FactKind::Response,
        ],
        new: detector::<StuckSender>,
    },
};

/// A lossy link makes a healthy sender repeat itself a few times.
const ROUNDS_TO_BE_SURE: u32 = 8;
const ROUNDS_WITH_LATE_ACKS: u32 = 4;
/// No retransmit timer is shorter, so packets that come closer together are one round.
const SHORTEST_TIMER: Span = Span::millis(500);
/// Routers space their triggered updates further apart than this (RFC 2453 section 3.10.1).
const FASTER_THAN_UPDATES: Span = Span::millis(2500);

#[derive(Default)]
struct StuckSender(PerStream<Memory>);

#[derive(Clone, Default)]
struct Memory {
    responses: Option<Box<Run>>,
    requests: Option<Box<Run>>,
    last_was_flush: bool,
    /// The acks that the sender had sent by its last request.
    acks_by_last_request: u64,
}

/// Rounds of the same response or request, with nothing new between them.
#[derive(Clone)]
struct Run {
    /// The first repeat, or the first request.
    first: Stamp,
    latest: Stamp,
    /// The starts of the later rounds, as many as are listed.
    frames: Vec<FrameId>,
    rounds: u32,
    answered_rounds: u32,
    last_answered_round: u32,
    /// The acks that came when their response had been sent again under a new number.
    late_acks: u32,
    /// Nothing but unreachable routes, under new numbers. A healthy router does that while a route flaps.
    is_only_poison: bool,
    is_renumbered: bool,
    has_flush: bool,
}

impl Detector for StuckSender {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let memory = self.0.of_event(event);
        let timers = out.tracker.timers();
        match &event.fact {
            Fact::Response(response) => memory.on_response(response, event.at, timers),
            Fact::Ack(Ack {
                matched: AckMatch::Response(acked),
                ..
            }) => {
                // Under heavy loss, several responses in flight each get their first ack in turn. That is progress.
                let is_in_vain = |run: &&mut Box<Run>| run.is_renumbered || !acked.was_awaited;
                if let Some(run) = memory.responses.as_mut().filter(is_in_vain) {
                    run.on_answer();
                    run.late_acks += u32::from(run.is_renumbered && acked.frame < run.latest.frame);
                }
            }
            Fact::Request if out.tracker.stream(event.stream).dialect() != Dialect::Plain => {
                memory.on_request(
                    event.at,
                    out.tracker.stream(event.stream).stats.acks,
                    timers,
                );
            }
            Fact::Ended => memory.report(event.at.steady, out),
            _ => {}
        }
    }
}

impl Memory {
    fn on_response(&mut self, response: &Response, now: Stamp, timers: &Timers) {
        let follows_flush = std::mem::replace(&mut self.last_was_flush, response.flush);

        let is_circuit_up =
            response.flush && response.follows_own_request && response.resent.is_none();
        if is_circuit_up {
            self.requests = None;
        }
        if response.is_doubled
            || response.answers_request
            || is_circuit_up
            || (response.kind.is_resend() && response.resent.is_none())
        {
            return;
        }
        // A packet that is rebuilt from the database may differ in a few routes.
        let routes = &response.content.routes;
        let says_nothing_new = response.fragment.is_none()
            && !response.content.is_truncated
            && response.unchanged * 4 >= routes.len() * 3;
        let is_repeat = match response.flush {
            _ if response.kind.is_resend() => true,
            true => follows_flush,
            false => says_nothing_new && !response.follows_peers_change,
        };
        if !is_repeat {
            self.responses = None;
            return;
        }
        let run = Run::extend(&mut self.responses, now, timers.reassembly());
        run.has_flush = response.flush;
        run.is_renumbered = !response.kind.is_resend();
        run.is_only_poison = run.is_renumbered
            && !response.flush
            && routes
                .iter()
                .all(|route| !route.attributes.metric().is_reachable());
    }

    /// A requester that has acknowledged something since its last request has had an answer.
    fn on_request(&mut self, now: Stamp, acks: u64, timers: &Timers) {
        if let Some(run) = self
            .requests
            .as_mut()
            .filter(|_| acks > self.acks_by_last_request)
        {
            run.on_answer();
        }
        self.acks_by_last_request = acks;
        Run::extend(
            &mut self.requests,
            now,
            timers.reassembly() + timers.silence(),
        );
    }

    fn report(&self, end: Timestamp, out: &mut Reporter<'_>) {
        let is_ignored = out.tracker.stream(out.stream).is_stalled();
        if let Some(run) = self.responses.as_ref().filter(|run| run.is_stuck(end, out)) {
            let what = if run.has_flush {
                "a flush"
            } else {
                "an update"
            };
            let text = Text::new(format!(
                "{} keeps repeating {what} that {} has acknowledged",
                out.sender(),
                out.peer()
            ))
            .detail(format!(
                "repeated {}; nothing that should follow it is ever sent",
                run.history()
            ));
            out.report_stall(
                run.first,
                text.related(run.frames.clone()).after(run.wait()),
            );
        } else if let Some(run) = self
            .requests
            .as_ref()
            .filter(|run| run.is_stuck(end, out) && !is_ignored)
        {
            let text = Text::new(format!(
                "{} keeps asking for the table that {} has sent it",
                out.sender(),
                out.peer()
            ))
            .detail(format!(
                "asked {}, and it acknowledges the answers",
                run.history()
            ));
            out.report_stall(
                run.first,
                text.related(run.frames.clone()).after(run.wait()),
            );
        }
    }
}

impl Run {
    /// Counts a packet in the run. After a `pause` without one, it starts a new run.
    fn extend(run: &mut Option<Box<Self>>, now: Stamp, pause: Span) -> &mut Self {
        run.take_if(|run| now.steady - run.latest.steady > pause);
        let run = run.get_or_insert_with(|| Box::new(Self::new(now)));
        if now.steady - run.latest.steady >= SHORTEST_TIMER {
            run.latest = now;
            run.rounds = run.rounds.saturating_add(1);
            run.frames.truncate(limits::RELATED_FRAMES - 1);
            run.frames.push(now.frame);
        }
        run
    }

    fn new(first: Stamp) -> Self {
        Self {
            first,
            latest: first,
            frames: Vec::new(),
            rounds: 1,
            answered_rounds: 0,
            last_answered_round: 0,
            late_acks: 0,
            is_only_poison: false,
            is_renumbered: false,
            has_flush: false,
        }
    }

    fn on_answer(&mut self) {
        if self.last_answered_round < self.rounds {
            self.last_answered_round = self.rounds;
            self.answered_rounds += 1;
        }
    }

    fn duration(&self) -> Span {
        self.latest.steady - self.first.steady
    }

    fn interval(&self) -> Span {
        Span(self.duration().0 / i64::from(self.rounds.max(2) - 1))
    }

    fn is_stuck(&self, end: Timestamp, out: &Reporter<'_>) -> bool {
        let has_late_acks = self.late_acks >= ROUNDS_WITH_LATE_ACKS;
        let is_long = self.rounds >= ROUNDS_TO_BE_SURE
            || (has_late_acks && self.rounds >= ROUNDS_WITH_LATE_ACKS);
        // Once the answers stop, it is `missing-ack` or `unanswered-request`.
        let is_answered =
            self.answered_rounds >= self.rounds / 2 && self.rounds - self.last_answered_round <= 3;
        let may_be_healthy =
            self.is_only_poison && !has_late_acks && self.interval() >= FASTER_THAN_UPDATES;
        let goes_on = end - self.latest.steady <= self.interval() * 3;
        is_long && is_answered && !may_be_healthy && (goes_on || self.has_given_up(out))
    }

    /// Whether it stopped just when a sender gives up (RFC 2091 section 6.3, RFC 1582 section 7.2).
    fn has_given_up(&self, out: &Reporter<'_>) -> bool {
        let timers = out.tracker.timers();
        let tried_for = self.duration() + self.interval();
        match out.tracker.stream(out.stream).dialect() {
            Dialect::Demand => self.rounds == DEMAND_RESENDS,
            _ => !self.is_renumbered && (tried_for - timers.give_up).abs() <= timers.silence(),
        }
    }

    fn wait(&self) -> Wait {
        Wait::in_vain(self.first.frame, &self.frames, self.rounds, self.duration())
    }

    /// "25 times in 24.0 s (frames 22-145)".
    fn history(&self) -> String {
        format!(
            "{} times in {} (frames {}-{})",
            self.rounds,
            self.duration(),
            self.first.frame,
            self.latest.frame
        )
    }
}
