//! Detects a sender that repeats itself. It may resend under one number, or under a new one each time, as BIRD does.

use super::occasion::{Classified, Occasion};
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{
    Acked, Content, Context, DEMAND_RESENDS, Fact, GiveUp, Log, Repeated, ResendAfterAck,
    ResponseKind, SHORTEST_TIMER, Sending, Sendings, SentResponse, Stuck, Table, Timers,
    Transmission,
};
use crate::wire::Dialect;

/// A lossy link makes a healthy sender repeat itself a few times.
const ROUNDS_TO_BE_SURE: u32 = 8;
const ROUNDS_WITH_LATE_ACKS: u32 = 4;
/// Routers space their triggered updates further apart than this (RFC 2453 section 3.10.1).
const FASTER_THAN_UPDATES: Span = Span::millis(2500);

#[derive(Clone, Default)]
pub(crate) struct Repeats {
    /// The last two responses that said nothing new, newest first.
    pub latest: [Option<FrameId>; 2],
    /// The last two responses that went on to other routes while the peer's request was waiting, newest first.
    pub steps_while_asked: [Option<FrameId>; 2],
    responses: Option<Box<Rounds>>,
    requests: Option<Box<Rounds>>,
    /// The responses in a row that were each a copy, under a new number, of the acknowledged one before.
    copies: Option<Box<ResendAfterAck>>,
    last_was_flush: bool,
}

/// Rounds of the same response or request, with nothing new between them.
#[derive(Clone)]
struct Rounds {
    repeated: Repeated,
    /// The first packet of each round, from the first repeat or the first request on.
    sendings: Sendings,
    answered: u32,
    last_answered: u32,
    /// The acks that came when their response had been sent again under a new number.
    late_acks: u32,
    /// The latest round has had its own ack, so a sender that takes only that one can go on.
    is_latest_acked: bool,
    is_renumbered: bool,
    /// The repeats have only unreachable routes, under new numbers. A healthy router sends those while a route flaps.
    is_only_poison: bool,
}

/// How much of a response its sender had not said already.
#[derive(Clone, Copy, PartialEq, Eq)]
enum News {
    None,
    /// A packet that is rebuilt from the database may differ in up to a quarter of its routes.
    Little,
    Much,
}

impl News {
    fn of(content: &Content, table: &Table) -> Self {
        let routes = content.routes.iter();
        let little = routes.len() / 4;
        let changed = routes.filter(|route| !table.is_unchanged(route));
        match changed.take(little + 1).count() {
            0 => Self::None,
            changed if changed <= little => Self::Little,
            _ => Self::Much,
        }
    }
}

impl Repeats {
    /// Takes a response that is in the log, before the table has recorded its routes.
    pub(crate) fn on_response(
        &mut self,
        sending: &Sending,
        occasion: Occasion,
        classified: Classified,
        log: &Log,
        table: &Table,
        cx: &mut Context<'_>,
    ) {
        let is_resend = classified.kind.is_resend();
        let is_rfc_2091 = sending.fragment.is_none();
        let news = if is_rfc_2091 && !is_resend {
            News::of(&sending.content, table)
        } else {
            News::Much
        };
        let says_nothing_new =
            news == News::None || (classified.resent.is_some() && (is_rfc_2091 || is_resend));
        if says_nothing_new && !occasion.is_doubled {
            self.latest = [Some(sending.stamp.frame), self.latest[0]];
        }
        if is_rfc_2091 && !is_resend {
            let previous = log.before(sending.response);
            self.on_new_number(sending, occasion, classified, previous, cx);
        }
        self.count_round(sending, occasion, classified, news, cx.timers);
    }

    pub(crate) fn on_ack(&mut self, acked: Acked) {
        let Some(rounds) = &mut self.responses else {
            return;
        };
        // Under heavy loss, several responses in flight each get their first ack in turn. That is progress.
        if rounds.is_renumbered || !acked.was_awaited {
            rounds.on_answer();
            rounds.is_latest_acked |= acked.frame >= rounds.sendings.latest_frame();
            rounds.late_acks +=
                u32::from(rounds.is_renumbered && acked.frame < rounds.sendings.latest_frame());
        }
    }

    /// The sender's capture does not show when the latest ack arrived, so it may have been too late.
    pub(crate) fn on_unchecked_ack(&mut self) {
        if let Some(rounds) = &mut self.responses {
            rounds.is_latest_acked = false;
        }
    }

    /// The sender acknowledges a response that begins a table, so its request has had an answer.
    pub(crate) fn on_ack_of_table(&mut self) {
        if let Some(rounds) = &mut self.requests {
            rounds.on_answer();
        }
    }

    pub(crate) fn on_request(&mut self, request: Transmission, timers: &Timers) {
        let pause = timers.in_flight() + timers.silence();
        Rounds::extend(&mut self.requests, request, pause, timers).repeated = Repeated::Request;
    }

    /// The resends of a response that the sender keeps sending at a timer's pace, and so has had no ack for.
    pub(crate) fn steady_resends(&self, cx: &Context<'_>) -> Option<&Sendings> {
        let rounds = self.responses.as_ref()?;
        let interval = rounds.sendings.mean_interval()?;
        let is_sure =
            rounds.sendings.count >= ROUNDS_TO_BE_SURE && !rounds.may_be_flapping(interval);
        (is_sure && rounds.goes_on(interval, cx.now.steady)).then_some(&rounds.sendings)
    }

    /// What the sender keeps repeating although it is answered. Requests do not count while something else `is_overdue`.
    pub(crate) fn stuck(
        &self,
        dialect: Dialect,
        is_overdue: bool,
        cx: &Context<'_>,
    ) -> Option<Stuck> {
        let requests = self.requests.iter().filter(|_| !is_overdue);
        let rounds = self
            .responses
            .iter()
            .chain(requests)
            .find(|rounds| rounds.is_stuck(dialect, cx.now.steady, cx.timers))?;
        Some(Stuck {
            repeated: rounds.repeated,
            sendings: rounds.sendings.clone(),
        })
    }

    /// The response that the sender is still repeating, for however few rounds.
    pub(crate) fn going_on(&self, cx: &Context<'_>) -> Option<Stuck> {
        let rounds = self.responses.as_ref()?;
        let interval = rounds.sendings.mean_interval();
        let pause = interval.map_or(cx.timers.silence(), |interval| {
            interval + Span(interval.0 / 2)
        });
        (cx.since(rounds.sendings.latest_time()) <= pause).then(|| Stuck {
            repeated: rounds.repeated,
            sendings: rounds.sendings.clone(),
        })
    }

    fn on_new_number(
        &mut self,
        sending: &Sending,
        occasion: Occasion,
        classified: Classified,
        previous: Option<&SentResponse>,
        cx: &mut Context<'_>,
    ) {
        let same = previous.filter(|previous| {
            previous.first.flush == sending.flush
                && previous.first.content.routes == sending.content.routes
        });
        if occasion.answers_request
            && !sending.flush
            && classified.resent.is_none()
            && same.is_none()
        {
            self.steps_while_asked = [Some(sending.stamp.frame), self.steps_while_asked[0]];
        }
        let is_prompted = occasion.answers_request
            || occasion.follows_peers_change
            || sending.follows_own_request()
            || matches!(classified.kind, ResponseKind::Restart(_));
        let original = same.filter(|previous| {
            let is_by_timer = (SHORTEST_TIMER..cx.timers.retransmit * 2)
                .contains(&cx.since(previous.latest().stamp.steady));
            is_by_timer && !is_prompted && !sending.content.is_truncated
        });
        let Some((original, ack)) =
            original.and_then(|original| Some((&original.first, original.ack?)))
        else {
            self.copies = None;
            return;
        };
        let copies = self.copies.get_or_insert_with(|| {
            Box::new(ResendAfterAck {
                sequence: original.sequence,
                first: original.stamp.frame,
                ack,
                first_resend: sending.stamp,
                times: 0,
            })
        });
        copies.times = copies.times.saturating_add(1);
        cx.emit(Fact::RenumberedAfterAck(**copies));
    }

    fn count_round(
        &mut self,
        sending: &Sending,
        occasion: Occasion,
        classified: Classified,
        news: News,
        timers: &Timers,
    ) {
        let is_resend = classified.kind.is_resend();
        let follows_flush = std::mem::replace(&mut self.last_was_flush, sending.flush);
        let is_circuit_up =
            sending.flush && sending.follows_own_request() && classified.resent.is_none();
        if is_circuit_up {
            self.requests = None;
        }
        // A restart, or the table after a flush, shows that the sender has got further.
        if matches!(classified.kind, ResponseKind::Restart(_))
            || (follows_flush && !sending.flush && !is_resend)
        {
            self.responses = None;
        }
        let was_asked_for = occasion.answers_request || (is_resend && classified.resent.is_none());
        if occasion.is_doubled || was_asked_for || is_circuit_up {
            return;
        }
        let is_repeat = match sending.flush {
            _ if is_resend => true,
            true => follows_flush,
            false => {
                news != News::Much
                    && !sending.content.is_truncated
                    && !occasion.follows_peers_change
            }
        };
        if !is_repeat {
            self.responses = None;
            return;
        }
        let packet = sending.transmission();
        let rounds = Rounds::extend(&mut self.responses, packet, timers.in_flight(), timers);
        let mut routes = sending.content.routes.iter();
        rounds.repeated = if sending.flush {
            Repeated::Flush
        } else {
            Repeated::Update
        };
        rounds.is_renumbered = !is_resend;
        rounds.is_only_poison =
            !is_resend && !sending.flush && routes.all(|route| !route.is_reachable());
    }
}

impl Rounds {
    /// Counts a packet. After a `pause` without one, the rounds start again.
    fn extend<'a>(
        rounds: &'a mut Option<Box<Self>>,
        packet: Transmission,
        pause: Span,
        timers: &Timers,
    ) -> &'a mut Self {
        let now = packet.stamp.steady;
        rounds.take_if(|rounds| now - rounds.sendings.latest_time() > pause);
        let rounds = rounds.get_or_insert_with(|| {
            Box::new(Self {
                repeated: Repeated::Update,
                sendings: Sendings::new(packet, GiveUp::ByTime, timers),
                answered: 0,
                last_answered: 0,
                late_acks: 0,
                is_latest_acked: false,
                is_renumbered: false,
                is_only_poison: false,
            })
        });
        if now - rounds.sendings.latest_time() >= SHORTEST_TIMER {
            rounds.sendings.on_resend(packet, timers);
            rounds.is_latest_acked = false;
        }
        rounds
    }

    fn on_answer(&mut self) {
        if self.last_answered < self.sendings.count {
            self.last_answered = self.sendings.count;
            self.answered += 1;
        }
    }

    fn may_be_flapping(&self, interval: Span) -> bool {
        self.is_only_poison && interval >= FASTER_THAN_UPDATES
    }

    fn goes_on(&self, interval: Span, now: Timestamp) -> bool {
        now - self.sendings.latest_time() <= interval * 3
    }

    fn is_stuck(&self, dialect: Dialect, now: Timestamp, timers: &Timers) -> bool {
        let rounds = self.sendings.count;
        let Some(interval) = self.sendings.mean_interval() else {
            return false;
        };
        let has_late_acks = self.late_acks >= ROUNDS_WITH_LATE_ACKS;
        let is_long =
            rounds >= ROUNDS_TO_BE_SURE || (has_late_acks && rounds >= ROUNDS_WITH_LATE_ACKS);
        // Once the answers stop, an ack or an answer is overdue instead.
        let is_answered = self.answered >= rounds / 2 && rounds - self.last_answered <= 3;
        let may_be_healthy = !has_late_acks && self.may_be_flapping(interval);
        // It stopped just when a sender gives up (RFC 2091 section 6.3, RFC 1582 section 7.2).
        let has_given_up = match dialect {
            Dialect::Demand => rounds == DEMAND_RESENDS,
            _ => {
                !self.is_renumbered
                    && (self.sendings.duration() + interval - timers.give_up).abs()
                        <= timers.silence()
            }
        };
        let has_recovered = has_late_acks && self.is_latest_acked;
        is_long
            && is_answered
            && !may_be_healthy
            && !has_recovered
            && (self.goes_on(interval, now) || has_given_up)
    }
}
