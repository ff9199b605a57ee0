//! What a stream still awaits. That can be asked at any time, and the end of the capture is one such time.

use super::excuses::{self, PeerStatus, QuietPeer};

use super::session_state::SessionState;
use super::state::{Procedure, Stream};
use crate::capture::FrameId;
use crate::session::{
    Awaited, Context, Excuse, Fact, Open, OutstandingResponse, Sending, Sendings, Stuck,
};

/// How a stream stands at one time.
pub(crate) struct Standing {
    pub open: Vec<Open>,
    pub excused: Vec<(Awaited, Excuse)>,
    pub stuck: Option<Stuck>,
    state: SessionState,
    is_resending: bool,
    /// The responses whose position is in doubt, at the positions that this verdict assumes.
    undecided: Vec<Sending>,
}

impl Stream {
    /// This stream's sender, as the peer of the reverse stream.
    pub(in crate::session) fn as_peer(&self, quiet: Option<QuietPeer>) -> PeerStatus {
        PeerStatus {
            shutdown: self.activity.shutdown(),
            quiet,
            heard: self.first.frame..self.latest().frame,
        }
    }

    /// What is overdue or pending now. To ask changes nothing.
    pub(in crate::session) fn standing(&self, peer: &PeerStatus, cx: &Context<'_>) -> Standing {
        let mut open = self.unanswered(peer.shutdown, cx);
        let undecided = self.add_wrong_routes(&mut open, cx);
        if let Some(restart) = undecided
            .iter()
            .find(|sending| self.is_unnoticed_restart(sending, self.order.newest()))
        {
            open.retain(|open| match &open.awaited {
                Awaited::Ack(sent) => sent.sendings.latest_frame() >= restart.stamp.frame,
                _ => true,
            });
        }
        let resends = self.repeats.steady_resends(cx);
        if let Some(resends) = resends
            && cx.peer_first_heard.is_none()
            && self.stats.acks > 0
        {
            self.await_only(resends, &mut open);
        }
        let (open, excused) = excuses::split_excused(open, peer, cx);
        let is_all_discarded = self.first_heard.is_none() && self.stats.discarded > 0;
        let is_overdue = is_all_discarded || open.iter().any(|open| open.is_overdue);
        let state = match (is_overdue, open.len() + excused.len()) {
            (true, _) => SessionState::Stalled,
            (false, 0) => SessionState::Settled,
            (false, _) => SessionState::Pending,
        };
        let stuck = self.repeats.stuck(self.dialect(), is_overdue, cx);
        let stuck = stuck.or_else(|| self.stuck_since_lost_ack(cx).filter(|_| !is_overdue));
        Standing {
            open,
            excused,
            stuck,
            state,
            is_resending: resends.is_some(),
            undecided,
        }
    }

    /// States how the stream stands at the end of the capture.
    pub(in crate::session) fn finish(&mut self, peer: &PeerStatus, cx: &mut Context<'_>) {
        let standing = self.standing(peer, cx);
        self.state = standing.state;
        self.is_resending = standing.is_resending;
        self.order.end_doubt();
        self.table.take_back_doubtful();
        for sending in &standing.undecided {
            self.on_decided(sending, cx);
        }
        let causes = standing.open.iter().map(|open| open.awaited.since().frame);
        let set_right = self.late.take_set_right(&self.table, causes);
        for open in standing.open {
            cx.emit(Fact::Open(open));
        }
        for (awaited, excuse) in standing.excused {
            cx.emit(Fact::Excused(awaited, excuse));
        }
        for harm in set_right {
            cx.emit(Fact::SetRight(harm));
        }
        if let Some(stuck) = standing.stuck {
            self.stuck_since = Some(stuck.sendings.first.frame);
            cx.emit(Fact::Stuck(stuck));
        }
        if let Procedure::Plain(sender) = &mut self.procedure {
            sender.finish(&mut self.table, cx);
        }
        self.table.run_all_timers(cx);
        cx.emit(Fact::Ended);
    }

    /// The request and the responses that await an answer or an ack.
    fn unanswered(&self, peer_shutdown: Option<FrameId>, cx: &Context<'_>) -> Vec<Open> {
        let mut open = Vec::from_iter(self.requester.open(cx));
        match &self.procedure {
            Procedure::Plain(_) => {}
            Procedure::Demand(sender, reassembly) => {
                open.extend(sender.open(reassembly, &self.log, cx));
            }
            Procedure::Triggered(sender) => {
                let is_last = |&own: &FrameId| peer_shutdown.is_some_and(|peers| peers < own);
                let shutdown = self.activity.shutdown().filter(is_last);
                open.extend(sender.open(shutdown, &self.log, &self.table, cx));
            }
        }
        open
    }

    /// Where the peer's acks are not captured, only the response that is being resent is known to have had none.
    fn await_only(&self, resends: &Sendings, open: &mut Vec<Open>) {
        let Some(latest) = self.log.last() else {
            return;
        };
        let acks = open.extract_if(.., |open| matches!(open.awaited, Awaited::Ack(_)));
        let is_overdue = acks.filter(|open| open.is_overdue).count() > 0;
        let first = self.log.first_sent_in(resends.first.frame);
        let first = &first.unwrap_or(latest).first;
        let routes = latest.latest_content().routes.iter();
        let destinations: Vec<_> = routes.map(|route| route.destination).collect();
        let awaited = Awaited::Ack(OutstandingResponse {
            sequence: first.sequence,
            fragment: first.fragment,
            flush: first.flush,
            routes: destinations.len(),
            destinations,
            sendings: resends.clone(),
            ack_without_them: None,
            predates_peer: false,
        });
        open.push(Open {
            is_overdue,
            awaited,
        });
    }

    /// Adds the late responses that have left wrong routes. Returns the undecided responses, at the positions assumed for that.
    fn add_wrong_routes(&self, open: &mut Vec<Open>, cx: &Context<'_>) -> Vec<Sending> {
        let mut table = None;
        let mut verdict_by = |undecided: &[Sending]| {
            let table = table.get_or_insert_with(|| self.table.clone());
            let mut late = self.late.clone();
            table.take_back_doubtful();
            for sending in undecided {
                table.on_sent_in_doubt(sending);
                late.on_received(sending, table);
            }
            (late.wrong_routes(table), late.has_gone_on())
        };
        let conclusion = self
            .order
            .conclude(&self.log, cx.timers, |undecided| verdict_by(undecided).0);
        let (harms, has_gone_on) = match &conclusion {
            Some(conclusion) => verdict_by(&conclusion.sendings),
            None => (self.late.wrong_routes(&self.table), self.late.has_gone_on()),
        };
        open.extend(harms.into_iter().map(|harm| Open {
            // A table may yet follow a flush, if it was a restart's after all.
            is_overdue: !harm.cause.flush
                || has_gone_on
                || cx.since(harm.cause.at.steady) >= cx.timers.retransmit,
            awaited: Awaited::Correction(harm),
        }));
        let Some(conclusion) = conclusion else {
            return Vec::new();
        };
        for mut harm in conclusion.possible_harms {
            harm.may_be_restart = true;
            open.push(Open {
                awaited: Awaited::Correction(harm),
                is_overdue: false,
            });
        }
        conclusion.sendings
    }
}
